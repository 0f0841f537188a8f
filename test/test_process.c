/* The library as a guest in the host's process: its threads, and the state that belongs to the host. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for feenableexcept */
#include "host.h"

#include <fenv.h>
#include <locale.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#ifdef _OPENMP
#include <omp.h>
#endif

int openblas_get_num_threads(void) __attribute__((weak));

enum { INTERVALS = 40, TRAPS = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW }; /* several patches, so METIS runs */

typedef struct {
    double gamma;
    int32_t n_threads;
    rd_scheme *shared; /* or null, for a scheme of its own */
    rd_status status;
    double state[MOST_STATE];
} gas_run;

static int32_t blast(int64_t n, const double *x, double t, double *values, void *context)
{
    (void)t, (void)context;
    for (int64_t i = 0; i < n; i++) {
        values[i] = 1;
        values[n + i] = values[2 * n + i] = 0;
        values[3 * n + i] = x[i] + x[n + i] < 0.5 ? 10 : 1;
    }
    return RD_CALLBACK_OK;
}

static rd_status make_gas(test_host *host, double gamma)
{
    RD_TRY(rd_mesh_create_box(2, (double[]){0, 0}, (double[]){1, 1}, (int64_t[]){INTERVALS, INTERVALS}, NULL,
                              0.25, 1, &host->mesh));
    RD_TRY(rd_space_create(host->mesh, 1, true, RD_BASIS_BERNSTEIN, &host->space));
    RD_TRY(rd_model_create_euler(2, gamma, &host->model));
    RD_TRY(rd_scheme_create(host->space, host->model, NULL, &host->scheme));
    return rd_scheme_set_wall(host->scheme, "*");
}

static rd_status solve_gas(test_host *host, gas_run *run)
{
    RD_TRY(run->shared ? RD_OK : make_gas(host, run->gamma));
    RD_TRY(rd_stepper_create(run->shared ? run->shared : host->scheme, &host->stepper));
    RD_TRY(rd_stepper_set_threads(host->stepper, run->n_threads));
    RD_TRY(rd_stepper_set_initial(host->stepper, blast, NULL));
    for (int k = 0; k < 3; k++)
        RD_TRY(rd_stepper_step(host->stepper));
    double values[4];
    RD_TRY(rd_stepper_sample(host->stepper, 1, (double[]){0.5, 0.5}, values));
    return rd_stepper_get_state(host->stepper, run->state);
}

static void *run_gas(void *argument)
{
    gas_run *run = argument;
    test_host host = {0};
    run->status = solve_gas(&host, run);
    close_host(&host);
    return NULL;
}

static bool same_bits(const gas_run *a, const gas_run *b)
{
    return a->status == RD_OK && b->status == RD_OK &&
           memcmp((const void *)a->state, (const void *)b->state, sizeof a->state) == 0;
}

static void run_together(gas_run runs[2])
{
    pthread_t threads[2];
    for (int k = 0; k < 2; k++)
        ASSERT(pthread_create(&threads[k], NULL, run_gas, &runs[k]) == 0, "cannot start a thread");
    for (int k = 0; k < 2; k++)
        ASSERT(pthread_join(threads[k], NULL) == 0, "cannot join a thread");
}

START_TEST(host_threads_with_different_gases_equal_serial_runs)
{
    static gas_run alone[2], together[2];
    for (int k = 0; k < 2; k++) {
        alone[k] = together[k] = (gas_run){.gamma = k ? 1.4 : 5.0 / 3, .n_threads = 1};
        together[k].n_threads = 1 + k;
        run_gas(&alone[k]);
    }
    run_together(together);
    ASSERT(same_bits(&alone[0], &together[0]) && same_bits(&alone[1], &together[1]), "the runs differ");
    ASSERT(!same_bits(&alone[0], &alone[1]), "gamma has no effect");
}
END_TEST

START_TEST(host_threads_may_share_a_scheme)
{
    static gas_run runs[2];
    test_host host = {0};
    ASSERT_OK(make_gas(&host, 1.4));
    runs[0] = runs[1] = (gas_run){.n_threads = 1, .shared = host.scheme};
    run_together(runs);
    ASSERT(same_bits(&runs[0], &runs[1]), "the runs differ");
    close_host(&host);
}
END_TEST

typedef struct {
    struct sigaction actions[NSIG];
    sigset_t mask;
    locale_t thread_locale;
    char locale[512];
    int rounding, openmp_threads, openmp_dynamic, blas_threads;
} process_state;

static void record_process(process_state *state)
{
    memset(state, 0, sizeof *state);
    for (int number = 1; number < NSIG; number++)
        (void)sigaction(number, NULL, &state->actions[number]);
    (void)pthread_sigmask(SIG_BLOCK, NULL, &state->mask);
    state->thread_locale = uselocale((locale_t)0);
    strncpy(state->locale, setlocale(LC_ALL, NULL), sizeof state->locale - 1);
    state->rounding = fegetround();
#ifdef _OPENMP
    state->openmp_threads = omp_get_max_threads();
    state->openmp_dynamic = omp_get_dynamic();
#endif
    state->blas_threads = openblas_get_num_threads ? openblas_get_num_threads() : 0;
}

static void assert_same_process(const process_state *a, const process_state *b)
{
    const int flags = SA_SIGINFO | SA_RESTART | SA_NODEFER | SA_RESETHAND;
    for (int number = 1; number < NSIG; number++)
        ASSERT(a->actions[number].sa_handler == b->actions[number].sa_handler &&
                   (a->actions[number].sa_flags & flags) == (b->actions[number].sa_flags & flags) &&
                   sigismember(&a->mask, number) == sigismember(&b->mask, number),
               "signal %d changed", number);
    ASSERT(a->thread_locale == b->thread_locale && strcmp(a->locale, b->locale) == 0, "the locale changed");
    ASSERT(a->rounding == b->rounding, "the rounding changed");
    ASSERT(a->openmp_threads == b->openmp_threads && a->openmp_dynamic == b->openmp_dynamic,
           "OpenMP's settings changed");
    ASSERT(a->blas_threads == b->blas_threads, "the BLAS thread count changed");
}

static void ignore_signal(int number, siginfo_t *info, void *context)
{
    (void)number, (void)info, (void)context;
}

START_TEST(a_run_leaves_the_process_as_it_was)
{
    static gas_run usual = {.gamma = 1.4, .n_threads = 1}, run = {.gamma = 1.4, .n_threads = 2};
    static process_state before, after;
    struct sigaction old, mine = {.sa_sigaction = ignore_signal, .sa_flags = SA_SIGINFO | SA_RESTART};
    run_gas(&usual);
    srand(7);
    const int first = rand(), second = rand();
    srand(7);
    ASSERT(rand() == first && sigaction(SIGTERM, &mine, &old) == 0, "cannot prepare the process");
    (void)setlocale(LC_ALL, "C.UTF-8");
    (void)fesetround(FE_UPWARD);

    record_process(&before);
    run_gas(&run);
    const rd_status status = visit(&tour[0]);
    record_process(&after);

    (void)fesetround(FE_TONEAREST);
    (void)setlocale(LC_ALL, "C");
    (void)sigaction(SIGTERM, &old, NULL);
    ASSERT_OK(status);
    ASSERT(rand() == second, "the sequence of rand() changed");
    assert_same_process(&before, &after);
    ASSERT(same_bits(&usual, &run), "the host's rounding changed the result");
}
END_TEST

#ifdef __GLIBC__
/* In a new thread, so that OpenMP's workers are new too, and inherit its traps. */
static void *run_with_traps(void *argument)
{
    (void)feclearexcept(FE_ALL_EXCEPT);
    (void)feenableexcept(TRAPS);
#pragma omp parallel num_threads(2)
    (void)feenableexcept(TRAPS);
    return run_gas(argument);
}

START_TEST(runs_survive_floating_point_traps)
{
    static gas_run run = {.gamma = 1.4, .n_threads = 2};
    pthread_t thread;
    ASSERT(pthread_create(&thread, NULL, run_with_traps, &run) == 0 && pthread_join(thread, NULL) == 0,
           "cannot run a thread");
    ASSERT_OK(run.status);
    for (int k = 0; k < n_tour; k++) {
        (void)feclearexcept(FE_ALL_EXCEPT);
        (void)feenableexcept(TRAPS);
        const int before = fegetexcept(); /* some processors cannot trap */
        const rd_status status = visit(&tour[k]);
        const int after = fegetexcept();
        (void)fedisableexcept(TRAPS);
        ASSERT_OK(status);
        ASSERT(after == before, "the traps were %d, and are %d", before, after);
    }
}
END_TEST
#endif

void add_tests(TCase *tests)
{
    tcase_add_test(tests, host_threads_with_different_gases_equal_serial_runs);
    tcase_add_test(tests, host_threads_may_share_a_scheme);
    tcase_add_test(tests, a_run_leaves_the_process_as_it_was);
#ifdef __GLIBC__
    tcase_add_test(tests, runs_survive_floating_point_traps);
#endif
}
