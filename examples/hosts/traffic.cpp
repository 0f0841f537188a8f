// A host's own law: traffic on a ring road, f = v rho (1 - rho). A hump of cars steepens into a jam.
#include <cstdio>
#include <rd/rd.hpp>

int main()
try {
    const double top_speed = 2, lower = 0, upper = 1;
    const int64_t intervals = 200;
    const int32_t periodic = true;
    const auto flux = [=](int64_t n, const double *rho, const double *, double, double *out) {
        for (int64_t i = 0; i < n; i++)
            out[i] = top_speed * rho[i] * (1 - rho[i]);
    };

    auto mesh = rd::Mesh::create_box(1, &lower, &upper, &intervals, &periodic, 0, 0);
    auto space = rd::Space::create(mesh, 1, true, RD_BASIS_BERNSTEIN);
    auto stepper = rd::Stepper::create(rd::Scheme::create(space, rd::Model::create(1, 1, flux), "auto"));

    stepper.set_initial([](int64_t n, const double *x, double, double *rho) {
        for (int64_t i = 0; i < n; i++) {
            const double arch = x[i] * (1 - x[i]);
            rho[i] = 0.125 + 8 * arch * arch;
        }
    });
    stepper.advance(0.25);

    const double x[] = {0.125, 0.375, 0.625, 0.875};
    double rho[4];
    stepper.sample(4, x, rho);
    for (const double value : rho)
        std::printf("%.15f\n", value);
} catch (const rd::Error &error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
