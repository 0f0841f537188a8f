/* The 1:400 model of the Monai valley in the Okushiri tsunami, by Matsuyama and Tanaka. */
#include "common/meshes.h"
#include "common/run.h"

int main(int argc, char **argv)
{
    run r = {"monai", .cells = 196, .end = 25, .frames = 25};
    const char *data = "";
    double manning = 0.01; /* the handbook value for a smooth surface */
    read_options(&r, argc, argv, "A tsunami runs up a gully. Writes the series of gauges 5, 7 and 9.",
                 (option[]){{"data", "the folder that holds monai/", .text = &data},
                            {"manning", "the bed's roughness", .real = &manning},
                            {0}});
    rd_raster *bed;
    rd_series *wave;
    check(rd_raster_read(input_path(data, "monai/Benchmark_2_Bathymetry.txt"), &bed));
    check(rd_raster_set_scale(bed, -1));
    check(rd_series_read(input_path(data, "monai/Benchmark_2_input.txt"), &wave));
    check(rd_series_set_hold(wave, 1));

    r.mesh = mesh_box((box){2, .upper = {5.488, 3.402}}, r.cells);
    check(rd_model_create_shallow_water(2, 9.81, &r.model));
    check(rd_model_set_bed(r.model, rd_raster_field, NULL, bed));
    check(rd_model_set_manning_values(r.model, 1, &manning));
    make_scheme(&r);
    check(rd_scheme_set_wall(r.scheme, "*"));
    /* The record is the whole level at x = 0. Echoes from after its end reach no gauge by 25 s. */
    check(rd_scheme_set_level(r.scheme, "left", 0, rd_series_field, wave));
    make_stepper(&r);
    check(rd_stepper_set_lake(r.stepper, 0, NULL, NULL));
    check(rd_stepper_add_gauge(r.stepper, "5", (double[]){4.521, 1.196}));
    check(rd_stepper_add_gauge(r.stepper, "7", (double[]){4.521, 1.696}));
    check(rd_stepper_add_gauge(r.stepper, "9", (double[]){4.521, 2.196}));
    check(rd_stepper_track_envelopes(r.stepper, 0, 0));
    advance_in_frames(&r);

    double runup;
    check(rd_stepper_write_gauges(r.stepper, result_path(&r, ".csv")));
    check(rd_stepper_get_runup(r.stepper, (double[]){5.1575, 1.88}, NULL, 0.2, &runup, NULL));
    report("gully run-up", "%.4f", runup);
    finish(&r);
    rd_raster_destroy(&bed);
    rd_series_destroy(&wave);
}
