/* The flood after the Malpasset dam failed in 1959, on the terrain digitised by Electricite de France. */
#include "common/run.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static FILE *open_after_heading(const char *data, const char *name)
{
    char line[256];
    FILE *file = fopen(input_path(data, name), "r");
    if (!file || !fgets(line, sizeof line, file)) {
        (void)fprintf(stderr, "cannot read %s\n", input_path(data, name));
        exit(EXIT_FAILURE);
    }
    return file;
}

/* Three numbers, with blanks or commas between them. */
static void parse_row(const char *text, double row[3])
{
    for (int k = 0; k < 3; k++) {
        char *end;
        row[k] = strtod(text, &end);
        require(end != text, "a table under --data has a row without three numbers");
        text = end + (*end == ',');
    }
}

static void read_bed(run *r, const char *data)
{
    int64_t n;
    check(rd_mesh_get_size(r->mesh, NULL, &n, NULL));
    double *bed = allocate(n, sizeof *bed), row[3];
    FILE *file = open_after_heading(data, "malpasset/bathmetry1.txt");
    for (int64_t i = 0; i < n; i++) {
        char line[256];
        parse_row(fgets(line, sizeof line, file) ? line : "", row);
        bed[i] = row[2];
    }
    (void)fclose(file);
    check(rd_model_set_bed_values(r->model, n, bed));
    free(bed);
}

static void reservoir_and_sea(const double x[3], double t, double *u, const void *data)
{
    (void)t, (void)data;
    const double dam = 4701.183 + (x[1] - 4143.407) * (4655.553 - 4701.183) / (4392.104 - 4143.407);
    u[0] = x[0] < dam - 1e-3 && hypot(x[0] - 4500, x[1] - 5350) > 200 ? 100 : 0;
}

/* Some marks lie below the mesh's ground and stay dry. The nearest wetted point stands in for them. */
static double highest_level(const run *r, const double place[2])
{
    double level, nearest = HUGE_VAL;
    check(rd_stepper_sample_envelope(r->stepper, "max_level", 1, place, &level));
    if (!isnan(level))
        return level;
    int64_t n;
    check(rd_space_get_size(r->space, &n, NULL));
    double *x = allocate(3 * n, sizeof *x), *levels = x + 2 * n;
    check(rd_space_get_dof_points(r->space, x));
    check(rd_stepper_get_envelope(r->stepper, "max_level", levels));
    for (int64_t i = 0; i < n; i++) {
        const double distance = hypot(x[i] - place[0], x[n + i] - place[1]);
        if (!isnan(levels[i]) && distance < nearest) {
            nearest = distance;
            level = levels[i];
        }
    }
    free(x);
    return level;
}

static void report_police_marks(const run *r, const char *data)
{
    static const char kind[] = ",police,";
    FILE *file = open_after_heading(data, "malpasset/observations.csv");
    double sum = 0, count = 0, row[3];
    for (char line[256]; fgets(line, sizeof line, file);) {
        const char *found = strstr(line, kind);
        if (!found)
            continue;
        parse_row(found + strlen(kind), row);
        const double level = highest_level(r, row);
        report("mark", "%.2f computed, %.2f observed", level, row[2]);
        sum += fabs(level - row[2]);
        count++;
    }
    (void)fclose(file);
    report("mean error", "%.3f", sum / count);
}

int main(int argc, char **argv)
{
    run r = {"malpasset", .end = 4000, .frames = 20};
    const char *data = "";
    read_options(&r, argc, argv, "A real dam break, against the high-water marks that the police surveyed.",
                 (option[]){{"data", "the folder that holds malpasset/", .text = &data}, {0}});
    check(rd_mesh_read(input_path(data, "malpasset/mesh.node"), 0, &r.mesh));
    check(rd_model_create_shallow_water(2, 9.81, &r.model));
    read_bed(&r, data);
    check(rd_model_set_manning_values(r.model, 1, (double[]){1.0 / 30}));
    make_scheme(&r);
    check(rd_scheme_set_wall(r.scheme, "*"));
    make_stepper(&r);
    check(rd_stepper_set_lake(r.stepper, 0, evaluate_field, &(field){2, 1, reservoir_and_sea, NULL}));
    check(rd_stepper_track_envelopes(r.stepper, 0, 0));
    advance_in_frames(&r);
    check(rd_stepper_write_envelopes(r.stepper, result_path(&r, "_envelopes.vtu")));
    report_police_marks(&r, data);
    report("volume", "%.5g", r.first_mass);
    report_mass_change(&r);
    finish(&r);
}
