// What the C++ header adds to C: the way back for exceptions, and the lifetime of lambdas.
#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <rd/rd.hpp>

#define EXPECT(condition)                                                                                    \
    ((condition) ? (void)0 : (std::fprintf(stderr, "line %d: %s\n", __LINE__, #condition), std::exit(1)))

struct Mine {
    int number;
};

template <class Exception, class Action> static Exception thrown_by(Action action)
{
    try {
        action();
    } catch (const Exception &exception) {
        return exception;
    }
    throw std::logic_error("nothing was thrown");
}

static void ones(int64_t n, const double *, double, double *values)
{
    std::fill_n(values, n, 1.0);
}

// Only the stepper outlives this function.
static rd::Stepper make_stepper(rd::StateFn flux, rd::FieldFn inflow)
{
    const double lower[] = {0, 0}, upper[] = {1, 1};
    const int64_t counts[] = {40, 40};
    auto space = rd::Space::create(rd::Mesh::create_box(2, lower, upper, counts, nullptr, 0, 0), 1, true, 0);
    auto scheme = rd::Scheme::create(space, rd::Model::create(2, 1, std::move(flux)), nullptr);
    scheme.set_far_field("left", nullptr, std::move(inflow));
    scheme.set_far_field("*", nullptr, ones);
    auto stepper = rd::Stepper::create(scheme);
    stepper.set_threads(2);
    stepper.set_initial(ones);
    return stepper;
}

static void exceptions_come_back(rd::Stepper &stepper, std::atomic<int> &trouble)
{
    int64_t steps = -1;
    for (trouble = 1; trouble <= 2; trouble++)
        EXPECT(thrown_by<Mine>([&] { stepper.step(); }).number == trouble);
    const auto error = thrown_by<rd::Error>([&] { stepper.step(); });
    EXPECT(error.status == RD_ERROR_CALLBACK && std::strstr(error.what(), "returned 7"));
    trouble = 0;
    stepper.set_progress([](double, int64_t, double) { throw Mine{4}; });
    EXPECT(thrown_by<Mine>([&] { stepper.advance(1); }).number == 4);
    stepper.set_progress(nullptr);
    stepper.step();
    stepper.get_time(nullptr, &steps);
    EXPECT(steps == 2);
}

static void a_series_serves_as_a_callback()
{
    std::ofstream("tide.txt") << "0 2\n10 2\n";
    const double lower[] = {0}, upper[] = {1};
    const int64_t counts[] = {10};
    auto model = rd::Model::create_shallow_water(1, 9.81);
    model.set_source(static_cast<void (*)(int64_t, const double *, const double *, double, double *)>(nullptr));
    auto space = rd::Space::create(rd::Mesh::create_box(1, lower, upper, counts, nullptr, 0, 0), 1, true, 0);
    auto scheme = rd::Scheme::create(space, model, nullptr);
    scheme.set_level("*", 0, rd::Series::read("tide.txt").field());
    std::remove("tide.txt");
    auto stepper = rd::Stepper::create(scheme);
    stepper.set_lake(2);
    stepper.advance(1);
    double integrals[2];
    stepper.integrate(integrals);
    EXPECT(std::abs(integrals[0] - 2) < 1e-12);
    EXPECT(rd::error_set(RD_ERROR_IO, "no tide") == RD_ERROR_IO);
}

int main()
{
    a_series_serves_as_a_callback();
    std::atomic<int> trouble{0};
    auto token = std::make_shared<int>();
    auto stepper = make_stepper(
        [&trouble, token](int64_t n, const double *u, const double *, double, double *out) {
            if (trouble == 1)
                throw Mine{1};
            std::copy_n(u, n, std::copy_n(u, n, out));
            return trouble == 3 ? 7 : 0;
        },
        [&](int64_t n, const double *x, double t, double *values) {
            if (trouble == 2)
                throw Mine{2};
            ones(n, x, t, values);
        });
    exceptions_come_back(stepper, trouble);

    rd::Stepper moved = std::move(stepper);
    EXPECT(thrown_by<rd::Error>([&] { stepper.step(); }).status == RD_ERROR_ARGUMENT);
    EXPECT(token.use_count() == 2);
    moved = rd::Stepper();
    EXPECT(token.use_count() == 1);
}
