/* Two ranks as coroutines, which take turns and so tell at once when their calls do not match. Runs against
 * serial ones, over MPI, are in test/mpi. */
#include "support.h"

#include <rd/rd.h>
#include <ucontext.h>

enum { SUM = RD_REDUCE_SUM, MAX = RD_REDUCE_MAX, WAIT, DONE, STACK = 1 << 20 };

typedef struct {
    ucontext_t context;
    int call;
    bool waiting;
    int64_t n_values, n_out, n_in;
    double *values;
    const void *out;
    void *in;
    rd_status status;
    double volume;
} rank;

static rank ranks[2];
static ucontext_t caller;
static long calls_to_failure;
static bool refused;

static void serve(rank *a, rank *b)
{
    ASSERT(a->call == b->call && a->n_values == b->n_values && a->n_out == b->n_in && a->n_in == b->n_out,
           "call %d met call %d: %s", a->call, b->call, rd_error_message());
    for (int64_t k = 0; k < a->n_values; k++)
        a->values[k] = b->values[k] =
            a->call == SUM ? a->values[k] + b->values[k] : fmax(a->values[k], b->values[k]);
    for (rank *from = ranks; from < ranks + 2 && a->call == WAIT; from++)
        if (from->n_out > 0)
            memcpy((from == a ? b : a)->in, from->out, 8 * (size_t)from->n_out);
    a->n_values = a->n_out = a->n_in = b->n_values = b->n_out = b->n_in = 0;
    a->waiting = b->waiting = false;
}

static int32_t meet(rank *own, int call)
{
    rank *other = ranks + (own == ranks);
    if (calls_to_failure == 1) {
        refused |= call != DONE;
        return 5;
    }
    own->call = call;
    own->waiting = true;
    if (!other->waiting) {
        swapcontext(&own->context, &other->context);
    } else {
        serve(own, other);
        calls_to_failure -= calls_to_failure > 1;
    }
    return RD_CALLBACK_OK;
}

static int32_t reduce(int32_t operation, int64_t n, double *values, void *context)
{
    rank *own = context;
    own->n_values = n;
    own->values = values;
    return meet(own, operation);
}

static int32_t post(int32_t peer, int64_t n_out, const void *out, int64_t n_in, void *in, void *context)
{
    rank *own = context;
    ASSERT(own == ranks + 1 - peer && own->n_out + own->n_in == 0, "a second post, or one to itself");
    own->n_out = n_out;
    own->out = out;
    own->n_in = n_in;
    own->in = in;
    return RD_CALLBACK_OK;
}

static int32_t await(void *context)
{
    return meet(context, WAIT);
}

static int32_t slope(int64_t n, const double *x, double t, double *values, void *context)
{
    (void)t, (void)context;
    memcpy(values, x, (size_t)n * sizeof *x);
    return RD_CALLBACK_OK;
}

typedef struct {
    rd_team *team;
    rd_mesh *whole, *part;
    rd_space *space;
    rd_model *model;
    rd_scheme *scheme;
    rd_stepper *stepper;
    rd_recovery *recovery;
} handles;

static handles worlds[2];
typedef rd_status job(handles *h, rank *own);
static job *work;

#define TRY(call)                                                                                            \
    do {                                                                                                     \
        const rd_status status = (call);                                                                     \
        if (status != RD_OK)                                                                                 \
            return status;                                                                                   \
    } while (0)

static rd_status set_up(handles *h, rank *own)
{
    (void)own;
    TRY(rd_mesh_distribute(h->whole, h->team, &h->part));
    TRY(rd_space_create(h->part, 2, true, RD_BASIS_BERNSTEIN, &h->space));
    TRY(rd_scheme_create(h->space, h->model, NULL, &h->scheme));
    TRY(rd_scheme_set_wall(h->scheme, "*"));
    TRY(rd_scheme_set_discharge(h->scheme, "left", 0.25, NULL, NULL));
    TRY(rd_stepper_create(h->scheme, &h->stepper));
    return rd_stepper_set_lake(h->stepper, 0.5, NULL, NULL);
}

static rd_status run(handles *h, rank *own)
{
    TRY(rd_team_agree(h->team, rd_stepper_record_fluxes(h->stepper, true)));
    TRY(rd_stepper_track_envelopes(h->stepper, 0, 0));
    TRY(rd_stepper_step(h->stepper));
    TRY(rd_stepper_recover_fluxes(h->stepper, RD_FLUXES_STEADY, &h->recovery));
    rd_recovery_destroy(&h->recovery);
    return rd_stepper_get_budget(h->stepper, 0, NULL, &own->volume, NULL, NULL, NULL, NULL);
}

static rd_status write_files(handles *h, rank *own)
{
    (void)own;
    TRY(rd_stepper_write_envelopes(h->stepper, scratch_path("run.pvtu")));
    return rd_stepper_save(h->stepper, scratch_path("run"));
}

static rd_status add_gauge(handles *h, rank *own)
{
    (void)own;
    return rd_stepper_add_gauge(h->stepper, "g", (double[]){0.1, 0.1});
}

static rd_status load(handles *h, rank *own)
{
    TRY(rd_stepper_load(h->stepper, scratch_path("run")));
    return rd_stepper_get_budget(h->stepper, 0, NULL, &own->volume, NULL, NULL, NULL, NULL);
}

static void serve_as(int k)
{
    ranks[k].status = work(worlds + k, ranks + k);
    meet(ranks + k, DONE);
}

/* Apart, and with no loop: getcontext may return twice, as far as the compiler knows. */
static void prepare_rank(int k)
{
    static char stacks[2][STACK];
    ranks[k] = (rank){.status = -1};
    getcontext(&ranks[k].context);
    ranks[k].context.uc_stack = (stack_t){.ss_sp = stacks[k], .ss_size = STACK};
    ranks[k].context.uc_link = &caller;
    makecontext(&ranks[k].context, (void (*)(void))serve_as, 1, k);
}

static rd_status on_both(job *task)
{
    work = task;
    prepare_rank(0);
    prepare_rank(1);
    swapcontext(&caller, &ranks[0].context);
    for (int k = 0; k < 2; k++)
        if (ranks[k].status == -1) /* its partner gave up on a broken transport */
            swapcontext(&caller, &ranks[k].context);
    ASSERT(ranks[0].status == ranks[1].status, "the ranks end with %d and %d", ranks[0].status,
           ranks[1].status);
    return ranks[0].status;
}

static void tear_down(void)
{
    for (handles *h = worlds; h < worlds + 2; h++) {
        rd_stepper_destroy(&h->stepper);
        rd_scheme_destroy(&h->scheme);
        rd_space_destroy(&h->space);
        rd_mesh_destroy(&h->part);
    }
}

static void begin(void)
{
    for (int k = 0; k < 2; k++) {
        handles *h = worlds + k;
        ASSERT_OK(rd_team_create(k, 2, reduce, post, await, NULL, ranks + k, &h->team));
        ASSERT_OK(rd_mesh_create_box(2, (double[]){0, 0}, (double[]){1, 1}, (int64_t[]){7, 2},
                                     (int32_t[]){0, 1}, 0.1, 1, &h->whole));
        ASSERT_OK(rd_model_create_shallow_water(2, 9.81, &h->model));
        ASSERT_OK(rd_model_set_bed(h->model, slope, NULL, NULL));
    }
}

static void end(void)
{
    tear_down();
    for (handles *h = worlds; h < worlds + 2; h++) {
        rd_model_destroy(&h->model);
        rd_mesh_destroy(&h->whole);
        rd_team_destroy(&h->team);
    }
}

static rd_status attempt_set_up(void *unused)
{
    (void)unused;
    tear_down();
    return on_both(set_up);
}

static rd_status attempt(void *task)
{
    return on_both(*(job **)task);
}

START_TEST(running_out_of_memory_on_one_rank_fails_both)
{
    begin();
    fail_each_allocation(attempt_set_up, NULL);
    fail_each_allocation(attempt, &(job *){add_gauge});
    fail_each_allocation(attempt, &(job *){run});
    const double volume = ranks[0].volume;
    fail_each_allocation(attempt, &(job *){write_files});
    ASSERT_OK(on_both(run));
    fail_each_allocation(attempt, &(job *){load});
    ASSERT(ranks[0].volume == volume && ranks[1].volume == volume, "the volume changed");
    end();
}
END_TEST

START_TEST(a_broken_transport_is_an_error)
{
    for (long victim = 2; victim < 300; victim += 3) {
        begin();
        calls_to_failure = victim;
        rd_status status = on_both(set_up);
        if (status == RD_OK)
            status = on_both(run);
        ASSERT(refused == (status != RD_OK), "call %ld went unnoticed", victim);
        calls_to_failure = refused = 0;
        end();
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, running_out_of_memory_on_one_rank_fails_both);
    tcase_add_test(tests, a_broken_transport_is_an_error);
}
