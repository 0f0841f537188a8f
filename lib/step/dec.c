/* A plan of sweeps, run on the host's operators. */
#include "base/memory.h"
#include "step/plan.h"

#include <math.h>
#include <rd/dec.h>
#include <string.h>

/* The rows of storage; the plan's rates follow. */
enum { STATE, RESIDUAL, NO_RATE, RATES };

struct rd_dec {
    int64_t n;
    rd_plan plan;
    rd_dec_fn residual, solve;
    void *context;
    bool running;
    double *storage;
};

static double *row(const rd_dec *dec, int index)
{
    return dec->storage + index * dec->n;
}

rd_status rd_dec_create(int64_t n, int32_t order, rd_dec_fn residual, rd_dec_fn solve, void *context,
                        rd_dec **dec)
{
    RD_NOT_NULL(residual);
    RD_NOT_NULL(dec);
    RD_REQUIRE(n >= 1, "there are %lld unknowns, and there must be one or more", (long long)n);
    RD_REQUIRE(order >= 1 && order <= RD_MAX_ORDER, "the order is %d, and must be 1 to %d", order,
               RD_MAX_ORDER);
    rd_dec *made;
    RD_ALLOCATE(made, 1);
    *made = (rd_dec){.n = n, .residual = residual, .solve = solve, .context = context};
    rd_plan_sweeps(order, false, &made->plan);
    made->storage = rd_allocate((size_t)n, (size_t)(RATES + made->plan.n_rates) * sizeof(double));
    if (!made->storage) {
        rd_free(made);
        return RD_ERROR_MEMORY;
    }
    *dec = made;
    return RD_OK;
}

void rd_dec_destroy(rd_dec **dec)
{
    if (!dec || !*dec)
        return;
    rd_free((*dec)->storage);
    rd_free(*dec);
    *dec = NULL;
}

static rd_status check_finite(const rd_dec *dec, const double *values, rd_status status, const char *what,
                              double t)
{
    for (int64_t k = 0; k < dec->n; k++)
        if (!isfinite(values[k]))
            return RD_FAIL(status, "%s is %g in entry %lld at time %.9g", what, values[k], (long long)k, t);
    return RD_OK;
}

static rd_status call(const rd_dec *dec, rd_dec_fn function, const char *what, const double *with, double t,
                      double *out)
{
    const int32_t code = function(dec->n, row(dec, STATE), with, t, out, dec->context);
    if (code != RD_CALLBACK_OK)
        return RD_FAIL(RD_ERROR_CALLBACK, "the callback for %s returned %d at time %.9g", what, code, t);
    return check_finite(dec, out, RD_ERROR_STATE, what, t);
}

static void build_state(const rd_dec *dec, const rd_sum *sum, const double *u, double dt)
{
    double *state = row(dec, STATE);
    for (int64_t k = 0; k < dec->n; k++) {
        double rate = 0;
        for (int r = 0; r < sum->count; r++)
            rate += sum->weights[r] * row(dec, RATES + sum->rates[r])[k];
        state[k] = u[k] + dt * rate;
    }
}

static rd_status correct(const rd_dec *dec, const rd_plan_stage *stage, double t)
{
    const double *guess = row(dec, stage->guess < 0 ? NO_RATE : RATES + stage->guess);
    double *rate = row(dec, RATES + stage->rate), *residual = dec->solve ? row(dec, RESIDUAL) : rate;
    RD_TRY(call(dec, dec->residual, "the residual", guess, t, residual));
    if (dec->solve)
        RD_TRY(call(dec, dec->solve, "the low-order solve", residual, t, rate));
    for (int64_t k = 0; k < dec->n; k++)
        rate[k] = guess[k] - rate[k];
    return RD_OK;
}

static rd_status sweep(const rd_dec *dec, double t, double dt, double *u)
{
    for (int s = 0; s < dec->plan.n_stages; s++) {
        const rd_plan_stage *stage = &dec->plan.stages[s];
        build_state(dec, &stage->state, u, dt);
        RD_TRY(correct(dec, stage, t + stage->time * dt));
    }
    build_state(dec, &dec->plan.update, u, dt);
    RD_TRY(check_finite(dec, row(dec, STATE), RD_ERROR_STATE, "the new state", t + dt));
    memcpy(u, row(dec, STATE), (size_t)dec->n * sizeof *u);
    return RD_OK;
}

rd_status rd_dec_step(rd_dec *dec, double t, double dt, double *u)
{
    RD_NOT_NULL(dec);
    RD_NOT_NULL(u);
    RD_REQUIRE(!dec->running, "%s: a callback may not step the DeC that called it", __func__);
    RD_REQUIRE(isfinite(t) && isfinite(dt), "the time is %g and the step %g; both must be finite", t, dt);
    RD_TRY(check_finite(dec, u, RD_ERROR_ARGUMENT, "the state", t));
    dec->running = true;
    const rd_status status = sweep(dec, t, dt, u);
    dec->running = false;
    return status;
}
