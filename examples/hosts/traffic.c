/* A host's own law: traffic on a ring road, f = v rho (1 - rho). A hump of cars steepens into a jam. */
#include <rd/rd.h>
#include <stdio.h>
#include <stdlib.h>

static void check(rd_status status)
{
    if (status != RD_OK) {
        (void)fprintf(stderr, "%s\n", rd_error_message());
        exit(EXIT_FAILURE);
    }
}

static int32_t flux(int64_t n, const double *rho, const double *x, double t, double *out, void *context)
{
    const double top_speed = *(const double *)context;
    (void)x, (void)t;
    for (int64_t i = 0; i < n; i++)
        out[i] = top_speed * rho[i] * (1 - rho[i]);
    return RD_CALLBACK_OK;
}

static int32_t hump(int64_t n, const double *x, double t, double *rho, void *context)
{
    (void)t, (void)context;
    for (int64_t i = 0; i < n; i++) {
        const double arch = x[i] * (1 - x[i]);
        rho[i] = 0.125 + 8 * arch * arch;
    }
    return RD_CALLBACK_OK;
}

int main(void)
{
    double top_speed = 2, rho[4];
    rd_mesh *mesh = NULL;
    rd_space *space = NULL;
    rd_model *model = NULL;
    rd_scheme *scheme = NULL;
    rd_stepper *stepper = NULL;
    check(rd_mesh_create_box(1, (double[]){0}, (double[]){1}, (int64_t[]){200}, (int32_t[]){1}, 0, 0, &mesh));
    check(rd_space_create(mesh, 1, 1, RD_BASIS_BERNSTEIN, &space));
    check(rd_model_create(1, 1, flux, &top_speed, &model));
    check(rd_scheme_create(space, model, "auto", &scheme));
    check(rd_stepper_create(scheme, &stepper));

    check(rd_stepper_set_initial(stepper, hump, NULL));
    check(rd_stepper_advance(stepper, 0.25));
    check(rd_stepper_sample(stepper, 4, (double[]){0.125, 0.375, 0.625, 0.875}, rho));
    for (int i = 0; i < 4; i++)
        printf("%.15f\n", rho[i]);

    rd_stepper_destroy(&stepper);
    rd_scheme_destroy(&scheme);
    rd_model_destroy(&model);
    rd_space_destroy(&space);
    rd_mesh_destroy(&mesh);
    return EXIT_SUCCESS;
}
