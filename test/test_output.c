/* Whole files or none, tables and series. test/python/test_output.py reads the VTU files back. */
#include "support.h"

#include "io/csv.h"
#include "io/output_file.h"
#include "io/vtu.h"

#include <rd/pvd.h>

#include <glob.h>
#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

static char text[1 << 16];

static size_t read_back(const char *path)
{
    FILE *file = fopen(path, "rb");
    ASSERT(file, "%s is missing", path);
    const size_t size = fread(text, 1, sizeof text - 1, file);
    text[size] = '\0';
    (void)fclose(file);
    return size;
}

static rd_status write_words(rd_output *out, const void *words)
{
    rd_output_print(out, "%s", (const char *)words);
    return strcmp(words, "give up") == 0 ? RD_FAIL(RD_ERROR_STATE, "gave up") : RD_OK;
}

START_TEST(a_failed_write_keeps_the_old_file)
{
    const char *path = scratch_path("kept.txt");
    ASSERT_OK(rd_output_file(path, write_words, "old"));
    ASSERT_FAILS(rd_output_file(path, write_words, "give up"), RD_ERROR_STATE, "gave up");

    /* A limit on file size stands in for a full disk. */
    struct rlimit limit;
    ck_assert_int_eq(getrlimit(RLIMIT_FSIZE, &limit), 0);
    void (*handler)(int) = signal(SIGXFSZ, SIG_IGN);
    (void)setrlimit(RLIMIT_FSIZE, &(struct rlimit){4, limit.rlim_max});
    const rd_status status = rd_output_file(path, write_words, "too long");
    (void)setrlimit(RLIMIT_FSIZE, &limit);
    (void)signal(SIGXFSZ, handler);
    ASSERT_FAILS(status, RD_ERROR_IO, "kept.txt: File too large");

    read_back(path);
    ck_assert_str_eq(text, "old");
    glob_t leftovers;
    ck_assert_int_eq(glob(scratch_path(".*.part"), 0, NULL, &leftovers), GLOB_NOMATCH);
    ASSERT_FAILS(rd_output_file(scratch_path("no/folder"), write_words, ""), RD_ERROR_IO,
                 "no/folder: No such");
    ASSERT_FAILS(rd_output_file(scratch_path(""), write_words, ""), RD_ERROR_IO, "directory");
}
END_TEST

START_TEST(links_and_permissions_survive)
{
    const char *path = scratch_path("private.txt"), *link = scratch_path("link.txt");
    ASSERT_OK(rd_output_file(path, write_words, "old"));
    ck_assert(chmod(path, 0600) == 0 && symlink(path, link) == 0);
    ASSERT_OK(rd_output_file(link, write_words, "new"));
    read_back(path);
    ck_assert_str_eq(text, "new");
    struct stat status;
    ck_assert(stat(path, &status) == 0 && (status.st_mode & 0777) == 0600);
}
END_TEST

START_TEST(tables_are_exact_and_hold_no_formula)
{
    const char *path = scratch_path("table.csv");
    const char *names[] = {"time", "=1+1", " @a,\"b\"", "x;-y"};
    ASSERT_OK(rd_csv_write(path, 4, names, 1, (double[]){0.1, 0.1 + 0.2, -1e-300, 7}));
    read_back(path);
    ck_assert_str_eq(text, "time,'=1+1,\"' @a,\"\"b\"\"\",\"x;'-y\"\n0.1,0.30000000000000004,-1e-300,7\n");
    ASSERT_FAILS(rd_csv_write(path, 1, (const char *[]){"a\tb"}, 0, NULL), RD_ERROR_ARGUMENT, "byte 1");
}
END_TEST

START_TEST(only_well_formed_text_passes)
{
    ASSERT_OK(rd_check_text("\xCE\xB7 \xE2\x88\x87 \xF0\x9D\x90\xAE", "text"));
    const char *bad[] = {"",         "\n",           "\x80",     "\xE9t\xE9",
                         "\xC0\xAF", "\xED\xA0\x80", "\xE2\x88", "\xFF\x80\x80\x80"};
    for (size_t k = 0; k < sizeof bad / sizeof *bad; k++)
        ASSERT_FAILS(rd_check_text(bad[k], "text"), RD_ERROR_ARGUMENT, "text");
}
END_TEST

static rd_status add_inputs(int64_t n, const double *x, const double *inputs, double *outputs, void *context)
{
    (void)context;
    for (int64_t i = 0; i < n; i++)
        outputs[i] = inputs[i] + inputs[n + i] + x[i];
    return RD_OK;
}

static rd_status write_derived(void *space)
{
    const double moved[] = {10, 30};
    const rd_field_view inputs[] = {{space, moved, 1, (double[]){1, 1, 1}, false},
                                    {space, moved, 1, (double[]){2, 2, 2}, false}};
    return rd_vtu_write(scratch_path("derived.vtu"),
                        &(rd_vtu_content){2, inputs, 1, (const char *[]){"sum"}, (int32_t[]){1}, add_inputs,
                                          NULL, &(double){0.5}});
}

START_TEST(fields_are_derived_on_moved_points)
{
    rd_mesh *mesh;
    rd_space *space;
    ASSERT_OK(rd_mesh_create(1, 2, (double[]){0, 1}, 1, (int64_t[]){0, 1}, &mesh));
    ASSERT_OK(rd_space_create(mesh, 2, 1, RD_BASIS_BERNSTEIN, &space));
    fail_each_allocation(write_derived, space);
    const size_t size = read_back(scratch_path("derived.vtu"));
    double last[3];
    memcpy(last, text + size - strlen("\n</AppendedData>\n</VTKFile>\n") - sizeof last, sizeof last);
    ck_assert(last[0] == 13 && last[1] == 33 && last[2] == 23 && strstr(text, ">0.5</DataArray>"));
    rd_space_destroy(&space);
    rd_mesh_destroy(&mesh);
}
END_TEST

static rd_status write_series(void *context)
{
    (void)context;
    rd_pvd *pvd;
    rd_status status = rd_pvd_create(scratch_path("a&b.pvd"), &pvd);
    for (int frame = 0; frame < 20 && status == RD_OK; frame++) {
        const char *path;
        ASSERT_OK(rd_pvd_get_next_path(pvd, &path));
        ASSERT_OK(rd_output_file(path, write_words, ""));
        status = rd_pvd_add(pvd, 0.25 * frame);
    }
    rd_pvd_destroy(&pvd);
    return status;
}

START_TEST(a_series_lists_its_frames)
{
    fail_each_allocation(write_series, NULL);
    read_back(scratch_path("a&b.pvd"));
    ck_assert_ptr_nonnull(strstr(text, "timestep=\"4.75\" file=\"a&#38;b_0019.vtu\""));
    rd_pvd *pvd;
    ASSERT_FAILS(rd_pvd_create(scratch_path("run.vtu"), &pvd), RD_ERROR_ARGUMENT, ".pvd");
    ASSERT_OK(rd_pvd_create(scratch_path("run.pvd"), &pvd));
    ASSERT_FAILS(rd_pvd_add(pvd, 0), RD_ERROR_IO, "run_0000.vtu has not been written");
    rd_pvd_destroy(&pvd);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_failed_write_keeps_the_old_file);
    tcase_add_test(tests, links_and_permissions_survive);
    tcase_add_test(tests, tables_are_exact_and_hold_no_formula);
    tcase_add_test(tests, only_well_formed_text_passes);
    tcase_add_test(tests, fields_are_derived_on_moved_points);
    tcase_add_test(tests, a_series_lists_its_frames);
}
