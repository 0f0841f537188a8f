/* What only C can test of the readers: allocation, rounding and the callbacks. The formats are in
 * test/python. */
#include "support.h"

#include "io/text.h"

#include <rd/mesh.h>
#include <rd/raster.h>
#include <rd/series.h>

#include <stdio.h>
#include <stdlib.h>

#define SAMPLE(name) ("test/samples/" name)
#define REFUSED(call) ASSERT_FAILS(call, RD_ERROR_ARGUMENT, "")

static const char *const samples[] = {
    SAMPLE("gmsh/channel22.msh"),        SAMPLE("gmsh/channel22-binary.msh"), SAMPLE("gmsh/channel41.msh"),
    SAMPLE("gmsh/channel41-binary.msh"), SAMPLE("su2/channel.su2"),           SAMPLE("medit/channel.mesh"),
    SAMPLE("adcirc/channel.14"),         SAMPLE("sms/channel.2dm"),           SAMPLE("raster/esri.asc"),
    SAMPLE("raster/grid.xyz"),           SAMPLE("series/gauge.csv"),          SAMPLE("triangle/channel.node"),
};
enum { N_SAMPLES = sizeof samples / sizeof *samples };

static rd_status read_as(const char *kind, const char *path)
{
    rd_mesh *mesh = NULL, *fine = NULL;
    rd_raster *raster = NULL;
    rd_series *series = NULL, *single = NULL;
    rd_status status = strstr(kind, "raster")   ? rd_raster_read(path, &raster)
                       : strstr(kind, "series") ? rd_series_read(path, &series)
                                                : rd_mesh_read(path, 0, &mesh);
    if (mesh)
        status = rd_mesh_refine(mesh, &fine);
    if (series)
        status = rd_series_select(series, 0, &single);
    rd_mesh_destroy(&mesh);
    rd_mesh_destroy(&fine);
    rd_raster_destroy(&raster);
    rd_series_destroy(&series);
    rd_series_destroy(&single);
    return status;
}

static rd_status read_sample(void *path)
{
    return read_as(path, path);
}

START_TEST(every_allocation_may_fail)
{
    fail_each_allocation(read_sample, (void *)samples[_i]);
}
END_TEST

/* The cut may fall where the file could have ended, so some succeed. */
START_TEST(a_file_may_be_cut_anywhere)
{
    char content[4096];
    FILE *file = fopen(samples[_i], "rb");
    ASSERT(file, "%s is missing", samples[_i]);
    const size_t size = fread(content, 1, sizeof content, file);
    ck_assert(fclose(file) == 0);
    const char *path = scratch_path(strstr(samples[_i], ".node") ? "cut.node" : "cut.txt");
    for (size_t length = 0; length < size; length += 3) {
        (void)remove(path);
        file = fopen(path, "wb");
        ASSERT(file && fwrite(content, 1, length, file) == length && fclose(file) == 0, "cannot write %s",
               path);
        ASSERT(read_as(samples[_i], path) == RD_OK || strstr(rd_error_message(), "cut."), "%s",
               rd_error_message());
    }
}
END_TEST

static void assert_rounds_as_strtod(const char *text)
{
    double value = NAN;
    const char *end = rd_parse_real(text, '.', &value);
    ASSERT(end && !*end && value == strtod(text, NULL), "%s gave %.17g", text, value);
}

START_TEST(numbers_are_rounded_correctly)
{
    char text[1200];
    for (int i = 0; i < 100000; i++) {
        const double value = ldexp(random_uniform() - 0.5, i % 2 ? i % 130 - 65 : i % 2090 - 1070);
        (void)snprintf(text, sizeof text, i % 3 ? "%.*g" : "%.*E", 1 + i % 23, value);
        assert_rounds_as_strtod(text);
    }
    const char *const hard[] = {"9007199254740993",
                                "1e23",
                                "18446744073709551617",
                                ".5",
                                "5.",
                                "1e999",
                                "1e-999999999999",
                                "2.4703282292062328e-324",
                                "0.000000000000000000000000000000001e33"};
    for (size_t i = 0; i < sizeof hard / sizeof *hard; i++)
        assert_rounds_as_strtod(hard[i]);
    (void)snprintf(text, sizeof text, "9007199254740993.%01000d", 1); /* just above a tie */
    assert_rounds_as_strtod(text);
}
END_TEST

START_TEST(a_raster_is_a_field)
{
    rd_raster *raster;
    const double x[] = {11, 0, 21, 0};
    double values[2];
    ASSERT_OK(rd_raster_read(SAMPLE("raster/esri.asc"), &raster));
    const rd_field_fn bed = rd_raster_field;
    ck_assert(bed(2, x, 0, values, raster) == RD_CALLBACK_STOP &&
              strstr(rd_error_message(), "(0, 0) is off"));
    ASSERT_OK(rd_raster_set_fill(raster, -7));
    ck_assert(bed(2, x, 0, values, raster) == RD_CALLBACK_OK && values[0] == 317 && values[1] == -7);

    ck_assert(bed(2, x, 0, values, NULL) == RD_CALLBACK_STOP);
    REFUSED(rd_raster_set_fill(raster, NAN));
    REFUSED(rd_raster_set_scale(raster, INFINITY));
    REFUSED(rd_raster_get_size(NULL, NULL, NULL));
    REFUSED(rd_raster_get_grid(NULL, NULL, NULL, NULL));
    REFUSED(rd_raster_sample(raster, -1, x, values));
    REFUSED(rd_raster_sample(raster, 1, NULL, values));
    REFUSED(rd_raster_sample(raster, 1, (double[]){NAN, 0}, values));
    rd_raster_destroy(&raster);
    REFUSED(rd_raster_read(NULL, &raster));
}
END_TEST

START_TEST(a_column_of_a_series_is_a_field)
{
    rd_series *series, *flow;
    double values[2];
    ASSERT_OK(rd_series_read(SAMPLE("series/gauge.csv"), &series));
    const rd_field_fn field = rd_series_field;
    ck_assert(field(2, NULL, 2.5, values, series) == RD_CALLBACK_STOP &&
              strstr(rd_error_message(), "select"));
    REFUSED(rd_series_select(series, 2, &flow));
    ASSERT_OK(rd_series_select(series, 1, &flow));
    rd_series_destroy(&series);
    ck_assert(field(2, NULL, 2.5, values, flow) == RD_CALLBACK_OK && values[0] == 1200.5 &&
              values[1] == 1200.5);

    ck_assert(field(2, NULL, NAN, values, flow) == RD_CALLBACK_STOP);
    ck_assert(field(2, NULL, 1, NULL, flow) == RD_CALLBACK_STOP);
    REFUSED(rd_series_set_hold(NULL, 1));
    REFUSED(rd_series_get_size(NULL, NULL, NULL));
    REFUSED(rd_series_get_table(NULL, NULL, NULL));
    REFUSED(rd_series_get_name(flow, 0, NULL));
    REFUSED(rd_series_sample(flow, -1, 1, values, values));
    REFUSED(rd_series_read(NULL, &series));
    rd_series_destroy(&flow);
}
END_TEST

START_TEST(bad_paths_and_flags_are_refused)
{
    rd_mesh *mesh;
    REFUSED(rd_mesh_read(NULL, 0, &mesh));
    REFUSED(rd_mesh_read(samples[0], 0, NULL));
    REFUSED(rd_mesh_read(samples[0], -1, &mesh));
    ASSERT_FAILS(rd_mesh_read(SAMPLE("none.msh"), 0, &mesh), RD_ERROR_IO, "none.msh");
    ASSERT_FAILS(rd_mesh_read(SAMPLE("gmsh"), 0, &mesh), RD_ERROR_IO, "folder");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_allocation_may_fail, 0, N_SAMPLES);
    tcase_add_loop_test(tests, a_file_may_be_cut_anywhere, 0, N_SAMPLES);
    tcase_add_test(tests, numbers_are_rounded_correctly);
    tcase_add_test(tests, a_raster_is_a_field);
    tcase_add_test(tests, a_column_of_a_series_is_a_field);
    tcase_add_test(tests, bad_paths_and_flags_are_refused);
}
