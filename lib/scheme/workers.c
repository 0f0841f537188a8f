/* Threads over patches, and what they report back. */
#include "mesh/part.h"
#include "scheme/operator.h"

#include <stdio.h>
#include <string.h>
#ifdef _OPENMP
#include <omp.h>
#endif

void rd_for_patches_beside(rd_operator *op, rd_errand *errand, rd_patch_job *job, const void *arguments)
{
    const int32_t n_patches = op->layout.n_patches;
#ifdef _OPENMP
    if (op->n_workers > 1) {
        const int n_workers = op->n_workers;
        for (int w = 0; w < n_workers; w++) {
            op->workers[w].next_patch = (int32_t)((int64_t)n_patches * w / n_workers);
            op->workers[w].end_patch = (int32_t)((int64_t)n_patches * (w + 1) / n_workers);
        }
#pragma omp parallel num_threads(n_workers)
        {
            RD_DEFAULT_FLOATS; /* the threads may be the host's too */
            const int own = omp_get_thread_num();
            if (errand && own == 0)
                errand(op, arguments);
            /* Its own patches first, which are in its cache from the last job; then it helps the others. */
            for (int k = 0; k < n_workers; k++) {
                rd_worker *owner = op->workers + (own + k) % n_workers;
                for (int32_t patch; (patch = atomic_fetch_add(&owner->next_patch, 1)) < owner->end_patch;)
                    job(op, patch, op->workers + own, arguments);
            }
        }
        return;
    }
#endif
    if (errand)
        errand(op, arguments);
    for (int32_t patch = 0; patch < n_patches; patch++)
        job(op, patch, op->workers, arguments);
}

void rd_for_patches(rd_operator *op, rd_patch_job *job, const void *arguments)
{
    rd_for_patches_beside(op, NULL, job, arguments);
}

rd_batch rd_worker_batch(const rd_operator *op, rd_worker *worker, int64_t n, double t)
{
    return (rd_batch){.model = op->model,
                      .n = n,
                      .t = t,
                      .dry = op->survey->dry,
                      .magnitude = op->survey->magnitude,
                      .fault = &worker->fault,
                      .work = worker->scratch};
}

void rd_place_fault_at_dofs(const rd_operator *op, rd_fault *fault, int32_t first, int32_t count)
{
    if (fault->kind != RD_FAULT_NONE && fault->cell < 0)
        fault->cell = rd_cell_at_dof(op, first + (fault->point < count ? (int32_t)fault->point : count - 1));
}

void rd_operator_reset(rd_operator *op, bool wake)
{
    for (int w = 0; w < op->n_workers; w++) {
        op->workers[w].fault.kind = RD_FAULT_NONE;
        op->workers[w].stiffness = 0;
    }
    if (wake)
        memset(op->idle, 0, (size_t)op->layout.n_patches * sizeof *op->idle);
}

const rd_fault *rd_operator_fault(const rd_operator *op)
{
    const rd_fault *worst = &op->workers[0].fault;
    for (int w = 1; w < op->n_workers; w++) {
        const rd_fault *fault = &op->workers[w].fault;
        if (fault->kind > worst->kind || (fault->kind == worst->kind && fault->cell < worst->cell))
            worst = fault;
    }
    return worst->kind == RD_FAULT_NONE ? NULL : worst;
}

double rd_operator_stiffness(const rd_operator *op)
{
    double stiffness = 0;
    for (int w = 0; w < op->n_workers; w++)
        stiffness = op->workers[w].stiffness > stiffness ? op->workers[w].stiffness : stiffness;
    return stiffness;
}

const char *rd_operator_name_cell(const rd_operator *op, int32_t cell, char text[128])
{
    const rd_mesh *mesh = op->space->mesh;
    int used = snprintf(text, 128, "cell %lld near (", (long long)rd_cell_number(mesh, cell));
    for (int64_t d = 0; d < op->dim; d++) {
        double sum = 0;
        for (int j = 0; j <= op->dim; j++)
            sum += op->geometry.points[(int64_t)mesh->cells[(int64_t)cell * (op->dim + 1) + j] * op->dim + d];
        used += snprintf(text + used, (size_t)(128 - used), "%.8g%s", sum / (op->dim + 1),
                         d + 1 < op->dim ? ", " : ")");
    }
    return text;
}

rd_status rd_operator_report(const rd_operator *op, const rd_fault *fault)
{
    char place[128];
    rd_operator_name_cell(op, fault->cell, place);
    switch (fault->kind) {
    case RD_FAULT_RETRY:
        return RD_FAIL(RD_ERROR_CALLBACK,
                       "the %s callback keeps asking for a smaller step, at time %.9g in the batch of %s",
                       fault->callback, fault->t, place);
    case RD_FAULT_STOP:
        return RD_FAIL(RD_ERROR_CALLBACK, "the %s callback returned %d at time %.9g in the batch of %s%s",
                       fault->callback, fault->code, fault->t, place, fault->cause.text);
    case RD_FAULT_INADMISSIBLE:
        return RD_FAIL(RD_ERROR_STATE, "the %s is not admissible at time %.9g in %s", fault->callback,
                       fault->t, place);
    default:
        return RD_FAIL(RD_ERROR_STATE, "the %s callback gave %s at time %.9g in %s", fault->callback,
                       fault->value == fault->value ? "infinity" : "NaN", fault->t, place);
    }
}
