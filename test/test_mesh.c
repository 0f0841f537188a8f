#include "support.h"

#include "mesh/build.h"

#include <pthread.h>
#include <signal.h>
#include <stdlib.h>

static const double lower[] = {-1, 0, 2}, upper[] = {1, 3, 2.5};
static const double square[] = {0, 0, 1, 0, 1, 1, 0, 1, 0.5, -1, 0.5, 0.25};
static const int64_t halves[] = {0, 1, 2, 0, 3, 2};

static const struct {
    int64_t counts[3];
    int32_t dim, periodic[3];
    double jitter;
} boxes[] = {
    {{1}, 1, {1}, 0},
    {{3000}, 1, {0}, 0.5},
    {{1, 1}, 2, {1, 1}, 0.3},
    {{2, 1}, 2, {1, 0}, 0.3},
    {{2, 2}, 2, {1, 1}, 0.5},
    {{70, 50}, 2, {0, 1}, 0.5},
    {{1, 2, 1}, 3, {1, 1, 1}, 0.3},
    {{9, 8, 7}, 3, {1, 0, 1}, 0.5},
};
enum { N_BOXES = sizeof boxes / sizeof *boxes };

static rd_mesh *plane_box(int64_t count)
{
    rd_mesh *mesh;
    ASSERT_OK(rd_mesh_create_box(2, lower, upper, (int64_t[]){count, count}, NULL, 0.3, 7, &mesh));
    return mesh;
}

/* The neighbour points back, and sees the same face from the other side. */
static void check_face(const rd_mesh *mesh, int32_t cell, int face)
{
    const int32_t other = mesh->neighbours[rd_face_slot(mesh, cell, face)];
    int match[RD_MAX_DIM + 1], back[RD_MAX_DIM + 1];
    double ours[RD_MAX_DIM + 1][RD_MAX_DIM], theirs[RD_MAX_DIM + 1][RD_MAX_DIM];
    rd_mesh_match_face(mesh, cell, face, match);
    rd_mesh_match_face(mesh, other, match[face], back);
    ASSERT(mesh->neighbours[rd_face_slot(mesh, other, match[face])] == cell, "cell %d", cell);
    rd_mesh_cell_geometry(mesh, mesh->points, cell, ours);
    rd_mesh_cell_geometry(mesh, mesh->points, other, theirs);
    for (int d = 0; d < mesh->dim; d++) {
        ASSERT_NEAR(ours[face][d], -theirs[match[face]][d], 1e-14);
        for (int j = 0; j <= mesh->dim; j++) {
            const double gap = rd_corner_point(mesh, cell, j)[d] - rd_corner_point(mesh, other, match[j])[d];
            ASSERT(back[match[j]] == j, "cell %d", cell);
            if (j != face)
                ASSERT_NEAR(remainder(gap, upper[d] - lower[d]), 0, 1e-14);
        }
    }
}

static void check_contract(const rd_mesh *mesh)
{
    int32_t n_outer = 0, next_vertex = 0;
    for (int32_t cell = 0; cell < mesh->n_cells; cell++) {
        ASSERT(rd_mesh_cell_geometry(mesh, mesh->points, cell, NULL) > 0, "cell %d is not positive", cell);
        for (int j = 0; j <= mesh->dim; j++) {
            ASSERT(rd_cell_vertices(mesh, cell)[j] <= next_vertex, "vertices are not in order of first use");
            next_vertex += rd_cell_vertices(mesh, cell)[j] == next_vertex;
            if (mesh->neighbours[rd_face_slot(mesh, cell, j)] < 0)
                n_outer++;
            else
                check_face(mesh, cell, j);
        }
    }
    ck_assert(n_outer == mesh->n_boundary_faces && next_vertex == mesh->n_vertices);
    ck_assert_int_eq(mesh->patch_start[mesh->n_patches], mesh->n_cells);
    for (int32_t p = 0; p < mesh->n_patches; p++) {
        const int32_t size = mesh->patch_start[p + 1] - mesh->patch_start[p];
        ASSERT(size > 0 && size <= RD_PATCH_CELLS, "patch %d has %d cells", p, size);
    }
}

START_TEST(boxes_and_their_refinements_keep_the_contract)
{
    rd_mesh *meshes[2];
    const int dim = boxes[_i].dim;
    ASSERT_OK(rd_mesh_create_box(dim, lower, upper, boxes[_i].counts, boxes[_i].periodic, boxes[_i].jitter, 1,
                                 meshes));
    ASSERT_OK(rd_mesh_refine(meshes[0], &meshes[1]));
    for (int k = 0; k < 2; k++) {
        double measure;
        check_contract(meshes[k]);
        ASSERT_OK(rd_mesh_get_measure(meshes[k], &measure));
        ASSERT_NEAR(measure, dim == 1 ? 2 : dim == 2 ? 6 : 3, 1e-14);
        ck_assert_int_eq(meshes[k]->n_boundaries, dim + dim);
        for (int32_t side = 0; side < 2 * dim; side++) {
            int64_t n_faces, n_outer;
            ASSERT_OK(rd_mesh_get_boundary(meshes[k], side, NULL, &n_faces, &n_outer));
            ck_assert(n_faces > 0 && n_outer == (boxes[_i].periodic[side / 2] ? 0 : n_faces));
        }
        rd_mesh_destroy(&meshes[k]);
    }
}
END_TEST

/* A square patch of 1,000 of these triangles has 90 faces on its rim, and a strip 1,000. */
START_TEST(patches_are_full_and_compact)
{
    rd_mesh *mesh = plane_box(200);
    int32_t n_rim_faces = 0;
    for (int32_t p = 0; p < mesh->n_patches; p++)
        for (int32_t slot = 3 * mesh->patch_start[p]; slot < 3 * mesh->patch_start[p + 1]; slot++)
            n_rim_faces += mesh->neighbours[slot] < mesh->patch_start[p] ||
                           mesh->neighbours[slot] >= mesh->patch_start[p + 1];
    ck_assert_int_ge(mesh->n_cells / mesh->n_patches, 950);
    ck_assert_int_le(n_rim_faces / mesh->n_patches, 150);
    rd_mesh_destroy(&mesh);
}
END_TEST

static void assert_same_inside(const rd_mesh *a, const rd_mesh *b)
{
    ck_assert(a->n_cells == b->n_cells && a->n_vertices == b->n_vertices && a->n_patches == b->n_patches);
    ck_assert(!memcmp(a->cells, b->cells, 3 * sizeof *a->cells * a->n_cells));
    ck_assert(!memcmp(a->patch_start, b->patch_start, sizeof *a->patch_start * a->n_patches));
    for (int32_t i = 0; i < 2 * a->n_vertices; i++)
        ASSERT(a->points[i] == b->points[i], "coordinate %d differs", i);
}

/* Which is why they cannot change a solution, even by round-off. */
START_TEST(numbering_and_orientation_leave_no_trace_inside)
{
    enum { N = 40, POINTS = (N + 1) * (N + 1), CELLS = 2 * N * N, STEP = 997 };
    static double points[POINTS][2], shuffled_points[POINTS][2];
    static int64_t cells[CELLS][3], shuffled_cells[CELLS][3];
    rd_mesh *mesh = plane_box(N), *shuffled;
    ASSERT_OK(rd_mesh_get_points(mesh, *points));
    ASSERT_OK(rd_mesh_get_cells(mesh, *cells));
    for (int i = 0; i < POINTS; i++)
        memcpy(shuffled_points[i * STEP % POINTS], points[i], sizeof *points);
    for (int i = 0; i < CELLS; i++)
        for (int j = 0; j < 3; j++)
            shuffled_cells[i * STEP % CELLS][(i + (i % 2 ? j : 2 - j)) % 3] = cells[i][j] * STEP % POINTS;
    ASSERT_OK(rd_mesh_create(2, POINTS, *shuffled_points, CELLS, *shuffled_cells, &shuffled));
    assert_same_inside(mesh, shuffled);
    ASSERT_OK(rd_mesh_get_cells(shuffled, *cells));
    ck_assert(!memcmp(cells, shuffled_cells, sizeof cells));
    rd_mesh_destroy(&mesh);
    rd_mesh_destroy(&shuffled);
}
END_TEST

static void ignore_signal(int number, siginfo_t *about, void *context)
{
    (void)number, (void)about, (void)context;
}

static void *make_box(void *mesh)
{
    *(rd_mesh **)mesh = plane_box(100);
    return NULL;
}

START_TEST(partitioning_leaves_the_host_alone)
{
    struct sigaction ours = {.sa_sigaction = ignore_signal, .sa_flags = SA_SIGINFO}, before, after;
    sigaction(SIGTERM, &ours, &before);
    srandom(5);
    const long first = random(), second = random();
    srandom(5);
    ck_assert(random() == first);

    rd_mesh *meshes[2];
    pthread_t thread;
    ck_assert(pthread_create(&thread, NULL, make_box, &meshes[0]) == 0);
    make_box(&meshes[1]);
    pthread_join(thread, NULL);

    ck_assert(random() == second);
    sigaction(SIGTERM, &before, &after);
    ck_assert(after.sa_sigaction == ignore_signal && after.sa_flags & SA_SIGINFO);
    assert_same_inside(meshes[0], meshes[1]);
    rd_mesh_destroy(&meshes[0]);
    rd_mesh_destroy(&meshes[1]);
}
END_TEST

START_TEST(bad_cells_are_named)
{
    rd_mesh *mesh;
    ASSERT_FAILS(rd_mesh_create(2, 6, square, 1, (int64_t[]){0, 1, 6}, &mesh), RD_ERROR_ARGUMENT,
                 "cell 0 has vertex 6");
    ASSERT_FAILS(rd_mesh_create(2, 6, square, 2, (int64_t[]){0, 1, 2, 0, 3, 3}, &mesh), RD_ERROR_MESH,
                 "cell 1 at (0, 0.6666666667) is degenerate");
    ASSERT_FAILS(rd_mesh_create(2, 3, (double[]){1e6, 0.1, 1e6 + 0.1, 0.2, 1e6 + 0.3, 0.4}, 1, halves, &mesh),
                 RD_ERROR_MESH, "degenerate");
    ASSERT_FAILS(rd_mesh_create(2, 6, square, 2, (int64_t[]){0, 1, 2, 2, 1, 0}, &mesh), RD_ERROR_MESH,
                 "cells 0 and 1 at (0.6666666667, 0.3333333333) are duplicates");
    ASSERT_FAILS(rd_mesh_create(2, 6, square, 3, (int64_t[]){0, 1, 2, 0, 1, 4, 0, 1, 5}, &mesh),
                 RD_ERROR_MESH, "non-manifold");
    ASSERT_FAILS(rd_mesh_create(2, 6, square, 2, (int64_t[]){0, 1, 2, 0, 1, 5}, &mesh), RD_ERROR_MESH,
                 "folded over their face at (0.5, 0)");
    ASSERT_FAILS(rd_mesh_create(1, 2, (double[]){0, NAN}, 1, halves, &mesh), RD_ERROR_MESH, "point 1");
    ck_assert_ptr_null(mesh);
}
END_TEST

START_TEST(a_held_mesh_cannot_change)
{
    rd_mesh *mesh = plane_box(1), *held = rd_mesh_retain(mesh);
    ASSERT_FAILS(rd_mesh_tag_faces(mesh, "a", 1, halves), RD_ERROR_UNSUPPORTED, "a space holds");
    ASSERT_FAILS(rd_mesh_pair_boundaries(mesh, "left", "right"), RD_ERROR_UNSUPPORTED, "a space holds");
    rd_mesh_destroy(&mesh);
    ASSERT_OK(rd_mesh_pair_boundaries(held, "left", "right"));
    rd_mesh_destroy(&held);
}
END_TEST

static int32_t right_of_zero(int64_t n, const double *x, double t, double *values, void *code)
{
    for (int64_t i = 0; i < n; i++)
        values[i] = x[i] + t;
    return code ? *(int32_t *)code : RD_CALLBACK_OK;
}

#define REFUSED(call) ASSERT_FAILS(call, RD_ERROR_ARGUMENT, "")

START_TEST(bad_arguments_are_refused)
{
    rd_mesh *mesh = plane_box(2), *none;
    const int64_t counts[] = {2, 2};
    int64_t indices[8];
    REFUSED(rd_mesh_create(4, 4, square, 2, halves, &none));
    REFUSED(rd_mesh_create(2, -1, square, 2, halves, &none));
    REFUSED(rd_mesh_create(2, 4, square, INT64_MAX, halves, &none));
    REFUSED(rd_mesh_create(2, 4, NULL, 2, halves, &none));
    REFUSED(rd_mesh_create(2, 4, square, 2, NULL, &none));
    REFUSED(rd_mesh_create(2, 4, square, 2, halves, NULL));
    REFUSED(rd_mesh_create_box(0, lower, upper, counts, NULL, 0, 0, &none));
    REFUSED(rd_mesh_create_box(2, NULL, upper, counts, NULL, 0, 0, &none));
    REFUSED(rd_mesh_create_box(2, lower, lower, counts, NULL, 0, 0, &none));
    REFUSED(rd_mesh_create_box(2, lower, (double[]){1, NAN}, counts, NULL, 0, 0, &none));
    REFUSED(rd_mesh_create_box(2, lower, upper, (int64_t[]){2, 0}, NULL, 0, 0, &none));
    REFUSED(rd_mesh_create_box(2, lower, upper, (int64_t[]){2, INT64_MAX}, NULL, 0, 0, &none));
    REFUSED(rd_mesh_create_box(2, lower, upper, counts, NULL, NAN, 0, &none));
    REFUSED(rd_mesh_refine(NULL, &none));
    REFUSED(rd_mesh_refine(mesh, NULL));
    REFUSED(rd_mesh_tag_faces(NULL, "a", 1, halves));
    REFUSED(rd_mesh_tag_faces(mesh, NULL, 1, halves));
    REFUSED(rd_mesh_tag_faces(mesh, "", 1, halves));
    REFUSED(rd_mesh_tag_faces(mesh, "a", -1, halves));
    REFUSED(rd_mesh_tag_faces(mesh, "a", 1, NULL));
    REFUSED(rd_mesh_tag_faces(mesh, "a", 1, (int64_t[]){0, -1}));
    REFUSED(rd_mesh_tag_where(mesh, "a", NULL, NULL));
    ASSERT_FAILS(rd_mesh_tag_where(mesh, "a", right_of_zero, &(int32_t){7}), RD_ERROR_CALLBACK, "returned 7");
    REFUSED(rd_mesh_pair_boundaries(mesh, "left", NULL));
    REFUSED(rd_mesh_pair_boundaries(mesh, "left", "left"));
    REFUSED(rd_mesh_get_size(NULL, NULL, NULL, NULL));
    REFUSED(rd_mesh_get_points(mesh, NULL));
    REFUSED(rd_mesh_get_cells(mesh, NULL));
    REFUSED(rd_mesh_get_measure(mesh, NULL));
    REFUSED(rd_mesh_get_quality(NULL, NULL, NULL, NULL));
    REFUSED(rd_mesh_get_notes(mesh, NULL));
    REFUSED(rd_mesh_get_elevations(mesh, NULL));
    REFUSED(rd_mesh_get_boundary_count(mesh, NULL));
    REFUSED(rd_mesh_get_boundary(mesh, 4, NULL, NULL, NULL));
    REFUSED(rd_mesh_get_boundary_faces(mesh, -1, indices));
    REFUSED(rd_mesh_get_region_count(mesh, NULL));
    REFUSED(rd_mesh_get_region(mesh, 0, NULL, NULL));
    REFUSED(rd_mesh_get_region_cells(mesh, 0, indices));
    rd_mesh_destroy(NULL);
    rd_mesh_destroy(&none);
    rd_mesh_destroy(&mesh);
}
END_TEST

static rd_status change(rd_mesh *mesh)
{
    RD_TRY(rd_mesh_pair_boundaries(mesh, "bottom", "top"));
    RD_TRY(rd_mesh_tag_faces(mesh, "gate", 1, halves));
    return rd_mesh_tag_where(mesh, "east", right_of_zero, NULL);
}

static rd_status make_and_change(void *context)
{
    rd_mesh *mesh, *fine = NULL;
    RD_TRY(rd_mesh_create(2, 6, square, 2, halves, &mesh));
    rd_mesh_destroy(&mesh);
    RD_TRY(rd_mesh_create_box(2, lower, upper, context, NULL, 0, 0, &mesh));
    rd_status status = change(mesh);
    check_contract(mesh);
    if (status == RD_OK)
        status = rd_mesh_refine(mesh, &fine);
    rd_mesh_destroy(&mesh);
    rd_mesh_destroy(&fine);
    return status;
}

START_TEST(every_allocation_may_fail)
{
    fail_each_allocation(make_and_change, (int64_t[]){12, 12});
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, boxes_and_their_refinements_keep_the_contract, 0, N_BOXES);
    tcase_add_test(tests, patches_are_full_and_compact);
    tcase_add_test(tests, numbering_and_orientation_leave_no_trace_inside);
    tcase_add_test(tests, partitioning_leaves_the_host_alone);
    tcase_add_test(tests, bad_cells_are_named);
    tcase_add_test(tests, a_held_mesh_cannot_change);
    tcase_add_test(tests, bad_arguments_are_refused);
    tcase_add_test(tests, every_allocation_may_fail);
}
