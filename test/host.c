#include "host.h"

static int32_t answer(void *context, const char *name, int64_t n, double *out)
{
    sabotage *plan = &((test_host *)context)->sabotage;
    if (!plan->victim || strcmp(plan->victim, name) != 0 || plan->times == 0)
        return RD_CALLBACK_OK;
    if (plan->times > 0)
        plan->times--;
    for (int64_t i = 0; i < n; i++)
        out[i] = NAN;
    return plan->code;
}

static int32_t constant(void *context, const char *name, int64_t n, double value, double *out)
{
    for (int64_t i = 0; i < n; i++)
        out[i] = value;
    return answer(context, name, n, out);
}

static int32_t copy(void *context, const char *name, int64_t n, const double *u, double *out)
{
    memcpy(out, u, (size_t)n * sizeof *out);
    return answer(context, name, n, out);
}

static int32_t dim_of(const void *context)
{
    return ((const test_host *)context)->dim;
}

static double speed_along(const void *context, int64_t n, const double *normal, int64_t i)
{
    double sum = 0;
    for (int d = 0; d < dim_of(context); d++)
        sum += normal[d * n + i];
    return sum;
}

static int32_t flux(int64_t n, const double *u, const double *x, double t, double *out, void *context)
{
    (void)x, (void)t;
    for (int64_t k = 0; k < dim_of(context) * n; k++)
        out[k] = u[k % n];
    return answer(context, "flux", n, out);
}

static int32_t source(int64_t n, const double *u, const double *x, double t, double *out, void *context)
{
    (void)u, (void)x, (void)t;
    return constant(context, "source", n, 0.1, out);
}

static int32_t margin(int64_t n, const double *u, const double *x, double t, double *out, void *context)
{
    (void)x, (void)t;
    return copy(context, "admissible", n, u, out);
}

static int32_t speed(int64_t n, const double *u, const double *x, double t, double *out, void *context)
{
    (void)u, (void)x, (void)t;
    return constant(context, "speed", n, sqrt(dim_of(context)), out);
}

static int32_t jacobian(int64_t n, const double *u, const double *x, double t, double *out, void *context)
{
    (void)u, (void)x, (void)t;
    return constant(context, "Jacobian", dim_of(context) * n, 1, out);
}

static int32_t eigenvectors(int64_t n, const double *u, const double *normal, const double *x, double t,
                            double *out, void *context)
{
    (void)u, (void)x, (void)t;
    for (int64_t i = 0; i < n; i++)
        out[i] = speed_along(context, n, normal, i);
    return constant(context, "eigenvector", 2 * n, 1, out + n);
}

static int32_t product(int64_t n, const double *u, const double *gradient, const double *x, double t,
                       double *out, void *context)
{
    (void)u, (void)gradient, (void)x, (void)t;
    return constant(context, "product", n, 0, out);
}

static int32_t diffusion(int64_t n, const double *u, const double *gradient, const double *x, double t,
                         double *out, void *context)
{
    (void)u, (void)x, (void)t;
    for (int64_t k = 0; k < dim_of(context) * n; k++)
        out[k] = 0.01 * gradient[k];
    return answer(context, "viscous flux", n, out);
}

static int32_t upwind(int64_t n, const double *left, const double *right, const double *normal,
                      const double *x, double t, double *out, void *context)
{
    (void)x, (void)t;
    for (int64_t i = 0; i < n; i++) {
        const double along = speed_along(context, n, normal, i);
        out[i] = along * (along > 0 ? left[i] : right[i]);
    }
    return answer(context, "numerical flux", n, out);
}

static int32_t invariants(int64_t n, const double *u, const double *x, double t, double *out, void *context)
{
    (void)x, (void)t;
    return copy(context, "invariants", n, u, out);
}

static int32_t state_of(int64_t n, const double *v, const double *near, const double *x, double t,
                        double *out, void *context)
{
    (void)near, (void)x, (void)t;
    return copy(context, "state", n, v, out);
}

static int32_t outer_state(int64_t n, const double *u, const double *normal, const double *x, double t,
                           double *out, void *context)
{
    (void)normal, (void)x, (void)t;
    return copy(context, "boundary state", n, u, out);
}

static int32_t outer_flux(int64_t n, const double *u, const double *normal, const double *x, double t,
                          double *out, void *context)
{
    (void)x, (void)t;
    for (int64_t i = 0; i < n; i++)
        out[i] = u[i] * speed_along(context, n, normal, i);
    return answer(context, "boundary flux", n, out);
}

static int32_t split(int64_t n, const double *u, const double *rate, const double *total,
                     const double *galerkin, const double *x, const double *normals, double t, double *out,
                     void *context)
{
    (void)u, (void)rate, (void)total, (void)x, (void)normals, (void)t;
    return copy(context, "split", ((test_host *)context)->n_cell_dofs * n, galerkin, out);
}

int32_t travelling_wave(int64_t n, const double *x, double t, double *values, void *context)
{
    for (int64_t i = 0; i < n; i++)
        values[i] = 2 + sin(3 * (x[i] - t));
    return answer(context, "far", n, values);
}

static int32_t beach(int64_t n, const double *x, double t, double *values, void *context)
{
    (void)t;
    for (int64_t i = 0; i < n; i++)
        values[i] = 1.6 * (1 - 2 * fabs(x[i] - 0.5)) - 1;
    return answer(context, "bed", n, values);
}

static int32_t rain(int64_t n, const double *x, double t, double *values, void *context)
{
    (void)x, (void)t;
    return constant(context, "rain", n, 1e-3, values);
}

static int32_t level(int64_t n, const double *x, double t, double *values, void *context)
{
    (void)x;
    return constant(context, "level", n, 0.05 + t, values);
}

static int32_t discharge(int64_t n, const double *x, double t, double *values, void *context)
{
    (void)x, (void)t;
    return constant(context, "discharge", n, 0.1, values);
}

static int32_t wave(int64_t n, const double *x, double t, double *values, void *context)
{
    (void)x;
    return constant(context, "boundary level", n, t, values);
}

/* Two streams that part fast enough to leave a near vacuum. */
static int32_t parting_gas(int64_t n, const double *x, double t, double *values, void *context)
{
    (void)t;
    memset(values, 0, (size_t)((dim_of(context) + 2) * n) * sizeof *values);
    for (int64_t i = 0; i < n; i++) {
        values[i] = 1;
        values[n + i] = x[i] < 0.45 ? -5 : 5;
        values[(dim_of(context) + 1) * n + i] = 12.5 + 1e-3;
    }
    return RD_CALLBACK_OK;
}

static rd_status add_every_part(test_host *host)
{
    RD_TRY(rd_model_set_source(host->model, source, host));
    RD_TRY(rd_model_set_admissible(host->model, margin, host));
    RD_TRY(rd_model_set_numerical_flux(host->model, upwind, host));
    RD_TRY(rd_model_set_max_speed(host->model, speed, host));
    RD_TRY(rd_model_set_jacobian(host->model, jacobian, host));
    RD_TRY(rd_model_set_eigenvectors(host->model, eigenvectors, host));
    RD_TRY(rd_model_set_variable_name(host->model, 0, "dye"));
    return rd_model_set_product(host->model, product, host);
}

static rd_status make_water(test_host *host, const test_case *setup)
{
    RD_TRY(rd_model_create_shallow_water(host->dim, 9.81, &host->model));
    RD_TRY(rd_model_set_bed(host->model, beach, NULL, host));
    if (setup->law == LAW_RIVER)
        return rd_model_set_variables(host->model, "invariants");
    RD_TRY(rd_model_set_manning_values(host->model, 1, (double[]){0.03}));
    return rd_model_set_rain(host->model, rain, host);
}

static rd_status make_model(test_host *host, const test_case *setup)
{
    if (setup->law == LAW_COAST || setup->law == LAW_RIVER)
        return make_water(host, setup);
    if (setup->law == LAW_BLAST)
        return rd_model_create_euler(host->dim, 1.4, &host->model);
    RD_TRY(rd_model_create(host->dim, 1, flux, host, &host->model));
    if (setup->law == LAW_VISCOUS)
        return rd_model_set_viscous_flux(host->model, diffusion, host);
    if (setup->law == LAW_INVARIANTS)
        return rd_model_set_invariants(host->model, invariants, state_of, host);
    return setup->law == LAW_EVERY_PART ? add_every_part(host) : RD_OK;
}

static rd_status set_conditions(test_host *host, const test_case *setup)
{
    rd_scheme *scheme = host->scheme;
    switch (setup->law) {
    case LAW_COAST:
        RD_TRY(rd_scheme_set_discharge(scheme, "left", 0, discharge, host));
        RD_TRY(rd_scheme_set_level(scheme, "right", 0, level, host));
        RD_TRY(host->dim > 1 ? rd_scheme_set_wave(scheme, "top", 0, wave, host) : RD_OK);
        return rd_scheme_set_wall(scheme, "*");
    case LAW_RIVER:
        RD_TRY(rd_scheme_set_discharge(scheme, "left", 0.1, NULL, NULL));
        return rd_scheme_set_wall(scheme, "*");
    case LAW_BLAST:
        return rd_scheme_set_outflow(scheme, "*");
    case LAW_EVERY_PART:
        RD_TRY(rd_scheme_set_outer_flux(scheme, "right", outer_flux, host));
        RD_TRY(host->dim > 1 ? rd_scheme_set_outer_state(scheme, "top", outer_state, host) : RD_OK);
        break;
    default:
        break;
    }
    return rd_scheme_set_far_field(scheme, "*", NULL, travelling_wave, host);
}

rd_status open_host(test_host *host, const test_case *setup)
{
    const int64_t across = setup->intervals ? setup->intervals : 2;
    const int64_t counts[] = {setup->intervals ? setup->intervals : 6, across, across};
    *host = (test_host){.dim = setup->dim};
    RD_TRY(rd_mesh_create_box(host->dim, (double[]){0, 0, 0}, (double[]){1, 1, 1}, counts, NULL, 0.1, 1,
                              &host->mesh));
    RD_TRY(rd_space_create(host->mesh, setup->degree, setup->continuous, RD_BASIS_BERNSTEIN, &host->space));
    RD_TRY(rd_space_get_size(host->space, &host->n_dofs, &host->n_cell_dofs));
    RD_TRY(make_model(host, setup));
    RD_TRY(rd_model_get_size(host->model, NULL, &host->n_vars));
    ASSERT(host->n_dofs * host->n_vars <= MOST_STATE, "the case is too large for the tests' arrays");
    RD_TRY(rd_scheme_create(host->space, host->model, setup->kind, &host->scheme));
    if (strcmp(setup->kind, "host") == 0)
        RD_TRY(rd_scheme_set_split(host->scheme, split, host));
    RD_TRY(set_conditions(host, setup));
    RD_TRY(rd_stepper_create(host->scheme, &host->stepper));
    RD_TRY(rd_stepper_set_method(host->stepper, setup->stepping == IMPLICIT ? "implicit" : "auto"));
    if (setup->stepping == ADAPTIVE)
        RD_TRY(rd_stepper_set_adaptation(host->stepper, 0, NULL, NULL));
    if (setup->law == LAW_COAST || setup->law == LAW_RIVER)
        return rd_stepper_set_lake(host->stepper, setup->law == LAW_RIVER ? 2 : 0, NULL, NULL);
    return rd_stepper_set_initial(host->stepper, setup->law == LAW_BLAST ? parting_gas : travelling_wave,
                                  host);
}

/* First made, first destroyed: the order must not matter. */
void close_host(test_host *host)
{
    rd_mesh_destroy(&host->mesh);
    rd_space_destroy(&host->space);
    rd_model_destroy(&host->model);
    rd_scheme_destroy(&host->scheme);
    rd_stepper_destroy(&host->stepper);
}

bool same_state(const test_host *host, const double *state)
{
    static double now[MOST_STATE];
    return rd_stepper_get_state(host->stepper, now) == RD_OK &&
           memcmp(now, state, (size_t)(host->n_dofs * host->n_vars) * sizeof *now) == 0;
}
