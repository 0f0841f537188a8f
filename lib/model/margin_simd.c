/* Whether states are admissible: finite, and inside the law's own set and the host's. */
#include "base/simd.h"
#include "model/law.h"

void RD_SIMD(rd_law_margin)(const rd_law *law, const rd_batch *batch, const double *u, double *margin)
{
    const rd_model *model = batch->model;
    const int64_t m = batch->n / RD_LANES, n_vars = model->n_vars;
    const vd *hosts = model->margin.call ? (vd *)batch->work : NULL;
    if (law->margin)
        law->margin(batch, u, margin);
    if (hosts)
        rd_call_state(batch, model->margin, "admissible set", u, 1, batch->work);
    for (int64_t v = 0; v < m; v++) {
        const vd own = law->margin ? ((vd *)margin)[v] : vsplat(1);
        vmask finite = vabs(((const vd *)u)[v]) < HUGE_VAL;
        for (int64_t c = 1; c < n_vars; c++)
            finite &= vabs(((const vd *)u)[c * m + v]) < HUGE_VAL;
        ((vd *)margin)[v] = vselect(finite, hosts ? vmin(hosts[v], own) : own, vsplat(-1));
    }
}
