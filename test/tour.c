/* Each main path of the library, briefly. Several tests take the tour under conditions of their own. */
#include "host.h"

const test_case tour[] = {
    {LAW_COAST, 2, 1, true, "auto", 0, EXPLICIT},       {LAW_BLAST, 1, 2, true, "auto", 0, EXPLICIT},
    {LAW_VISCOUS, 2, 1, true, "auto", 0, IMPLICIT},     {LAW_COAST, 2, 1, true, "auto", 0, ADAPTIVE},
    {LAW_EVERY_PART, 2, 1, false, "auto", 0, EXPLICIT}, {LAW_COAST, 1, 3, true, "auto", 0, EXPLICIT},
    {LAW_COAST, 2, 2, false, "auto", 0, EXPLICIT},      {LAW_COAST, 2, 0, false, "auto", 0, EXPLICIT},
    {LAW_RIVER, 1, 1, true, "auto", 0, EXPLICIT},       {LAW_RIVER, 2, 1, true, "auto", 0, EXPLICIT},
    {LAW_BLAST, 2, 1, true, "galerkin", 0, EXPLICIT},   {LAW_BLAST, 3, 1, true, "auto", 0, EXPLICIT},
    {LAW_BLAST, 2, 3, false, "auto", 0, EXPLICIT},      {LAW_BLAST, 3, 0, false, "auto", 0, EXPLICIT},
    {LAW_FLUX_ONLY, 3, 2, true, "auto", 0, EXPLICIT},   {LAW_FLUX_ONLY, 2, 1, true, "psi", 0, EXPLICIT},
    {LAW_EVERY_PART, 1, 3, true, "supg", 0, EXPLICIT},  {LAW_EVERY_PART, 2, 1, true, "host", 0, EXPLICIT},
    {LAW_VISCOUS, 2, 2, true, "auto", 0, EXPLICIT},     {LAW_COAST, 2, 1, true, "auto", 0, IMPLICIT},
    {LAW_BLAST, 1, 1, true, "auto", 0, ADAPTIVE},       {LAW_INVARIANTS, 1, 1, true, "auto", 0, EXPLICIT},
};
const int n_tour = sizeof tour / sizeof *tour;

static const double centre[] = {0.5, 0.5, 0.5};

static rd_status watch(rd_stepper *stepper)
{
    RD_TRY(rd_stepper_add_gauge(stepper, "centre", centre));
    RD_TRY(rd_stepper_track_envelopes(stepper, 0, 0));
    return rd_stepper_record_fluxes(stepper, true);
}

static rd_status take_steps(rd_stepper *stepper, int count)
{
    for (int k = 0; k < count; k++)
        RD_TRY(rd_stepper_step(stepper));
    return RD_OK;
}

/* The budget closes, and what it says came in is what the recovered fluxes say. */
static rd_status check_budget(const test_host *host)
{
    double start, inflows[6], remainder, outflow[5];
    rd_recovery *recovery = NULL;
    RD_TRY(rd_stepper_get_budget(host->stepper, 0, &start, NULL, inflows, NULL, NULL, &remainder));
    ASSERT_NEAR(remainder, 0, 1e-13 * start);
    RD_TRY(rd_stepper_recover_fluxes(host->stepper, RD_FLUXES_TOTAL, &recovery));
    const rd_status status = rd_recovery_sum_boundary(recovery, "left", outflow);
    rd_recovery_destroy(&recovery);
    RD_TRY(status);
    ASSERT_NEAR(outflow[0], -inflows[0], 1e-13 * start);
    return RD_OK;
}

static rd_status check_restart(const test_host *host)
{
    static double expected[MOST_STATE];
    RD_TRY(rd_stepper_save(host->stepper, scratch_path("tour.ckpt")));
    RD_TRY(take_steps(host->stepper, 2));
    RD_TRY(rd_stepper_get_state(host->stepper, expected));
    RD_TRY(rd_stepper_load(host->stepper, scratch_path("tour.ckpt")));
    RD_TRY(take_steps(host->stepper, 2));
    ASSERT(same_state(host, expected), "the run differs after its checkpoint");
    return RD_OK;
}

static rd_status write_results(const rd_stepper *stepper)
{
    RD_TRY(rd_stepper_write(stepper, scratch_path("tour.vtu")));
    RD_TRY(rd_stepper_write_envelopes(stepper, scratch_path("envelopes.vtu")));
    return rd_stepper_write_gauges(stepper, scratch_path("gauges.csv"));
}

static rd_status run_case(test_host *host, const test_case *setup)
{
    double values[5], height;
    RD_TRY(open_host(host, setup));
    RD_TRY(watch(host->stepper));
    RD_TRY(take_steps(host->stepper, 4));
    RD_TRY(check_budget(host));
    RD_TRY(check_restart(host));
    RD_TRY(rd_stepper_sample(host->stepper, 1, centre, values));
    ASSERT(values[0] >= 0, "the first variable is %g at the centre", values[0]);
    if (setup->law == LAW_COAST)
        RD_TRY(rd_stepper_get_runup(host->stepper, NULL, NULL, 0, &height, NULL));
    return write_results(host->stepper);
}

rd_status visit(const test_case *setup)
{
    test_host host;
    const rd_status status = run_case(&host, setup);
    close_host(&host);
    return status;
}
