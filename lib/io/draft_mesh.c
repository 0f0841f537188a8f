/* From a draft to a mesh: the highest dimension gives the cells, the one below it the named faces. */
#include "io/draft.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A mesh is flat when it strays from its plane or line by less than this part of its extent. */
static const double flatness = 1e-9;

/* The distinct names of one dimension's groups, in the file's order. */
typedef struct {
    int32_t count;
    const char **names;
    int32_t *index_of_group;
} name_set;

typedef struct {
    rd_draft *draft;
    int dim;
    int32_t n_cells, *cells;
    double *points;
    name_set region_names, face_names;
    rd_mesh extras; /* regions, elevations and notes, until there is a mesh to hold them */
    int32_t *face_vertices;
    rd_boundary_face *faces;
} assembly;

typedef struct {
    const char *name;
    int32_t group;
} named_group;

static const double *node_point(const rd_draft *draft, int32_t node)
{
    return (const double *)draft->points.items + (size_t)node * RD_MAX_DIM;
}

static int compare_groups(const void *left, const void *right)
{
    const named_group *a = left, *b = right;
    const int order = strcmp(a->name, b->name);
    return order ? order : a->group - b->group;
}

static rd_status collect_names(const rd_draft *draft, int dim, name_set *set)
{
    const int32_t n_groups = draft->group_names.count;
    const char *const *names = (const char *const *)draft->group_names.items;
    const int64_t *keys = draft->group_tags.keys.items;
    RD_ALLOCATE(set->names, n_groups);
    RD_ALLOCATE(set->index_of_group, n_groups);
    named_group *sorted;
    RD_ALLOCATE(sorted, n_groups);
    int32_t count = 0, *index = set->index_of_group;
    for (int32_t group = 0; group < n_groups; group++) {
        index[group] = -1;
        if ((uint64_t)keys[group] % (RD_MAX_DIM + 1) == (uint64_t)dim)
            sorted[count++] = (named_group){names[group], group};
    }
    qsort(sorted, (size_t)count, sizeof *sorted, compare_groups);
    for (int32_t i = 0; i < count; i++) /* each points at the first group of its name */
        index[sorted[i].group] =
            i && !strcmp(sorted[i].name, sorted[i - 1].name) ? index[sorted[i - 1].group] : sorted[i].group;
    rd_free(sorted);
    for (int32_t group = 0; group < n_groups; group++)
        if (index[group] == group) {
            index[group] = set->count;
            set->names[set->count++] = names[group];
        } else if (index[group] >= 0) {
            index[group] = index[index[group]];
        }
    return RD_OK;
}

static rd_status check_flat(const rd_draft *draft, int dim, int n_axes)
{
    const rd_draft_element *elements = draft->elements[dim].items;
    double low[RD_MAX_DIM] = {INFINITY, INFINITY, INFINITY},
           high[RD_MAX_DIM] = {-INFINITY, -INFINITY, -INFINITY};
    for (int32_t e = 0; dim < n_axes && e < draft->elements[dim].count; e++)
        for (int k = 0; k < RD_MAX_CORNERS && elements[e].corners[k] >= 0; k++)
            for (int d = 0; d < RD_MAX_DIM; d++) {
                const double x = node_point(draft, elements[e].corners[k])[d];
                low[d] = x < low[d] ? x : low[d];
                high[d] = x > high[d] ? x : high[d];
            }
    for (int d = dim; d < n_axes; d++)
        if (high[d] - low[d] > flatness * fmax(high[0] - low[0], high[dim - 1] - low[dim - 1]))
            return RD_FAIL(
                RD_ERROR_UNSUPPORTED, "the mesh is a %s in space (%c runs from %g to %g), not %s",
                dim == 2 ? "curved or tilted surface" : "curve", "xyz"[d], low[d], high[d],
                dim == 2 ? "a domain in the x-y plane; if z is terrain, ask for z as elevation"
                         : "an interval of x; if it bounds a domain, the file lacks the domain's cells");
    return RD_OK;
}

static rd_status take_points(assembly *work, bool with_elevations)
{
    const int32_t n_points = work->draft->points.count;
    RD_ALLOCATE(work->points, (size_t)n_points * work->dim);
    for (int32_t node = 0; node < n_points; node++)
        for (int d = 0; d < work->dim; d++)
            work->points[(size_t)node * work->dim + d] = node_point(work->draft, node)[d];
    if (with_elevations) {
        RD_ALLOCATE(work->extras.elevations, n_points);
        for (int32_t node = 0; node < n_points; node++)
            work->extras.elevations[node] = node_point(work->draft, node)[2];
    }
    return RD_OK;
}

static double turn(const double *a, const double *b, const double *c)
{
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

/* The corner, 0 or 1, where the shorter of the diagonals that lie inside starts. A tie goes by position,
 * so that the numbering plays no part. */
static int diagonal_of(const rd_draft *draft, const int32_t *quad)
{
    const double *x[4];
    int first = 0;
    for (int k = 0; k < 4; k++) {
        x[k] = node_point(draft, quad[k]);
        first = x[k][0] + x[k][1] / 3 < x[first][0] + x[first][1] / 3 ? k : first;
    }
    const bool even_inside = turn(x[0], x[1], x[2]) * turn(x[0], x[2], x[3]) > 0;
    const bool odd_inside = turn(x[1], x[2], x[3]) * turn(x[1], x[3], x[0]) > 0;
    if (even_inside != odd_inside)
        return odd_inside;
    const double even = rd_squared_distance(2, x[0], x[2]), odd = rd_squared_distance(2, x[1], x[3]);
    return fabs(even - odd) > 1e-6 * even ? odd < even : first % 2;
}

static void add_cells(assembly *work, const int32_t *corners)
{
    const int dim = work->dim;
    int32_t *out = work->cells + (size_t)work->n_cells++ * (dim + 1);
    if (dim != 2 || corners[3] < 0) {
        for (int j = 0; j <= dim; j++)
            out[j] = corners[j];
        return;
    }
    for (int k = 0; k < 4; k++)
        if (corners[k] == corners[(k + 1) % 4]) { /* a triangle written as a quadrilateral */
            for (int j = 0; j < 3; j++)
                out[j] = corners[(k + 1 + j) % 4];
            return;
        }
    static const int halves[6] = {0, 1, 2, 0, 2, 3};
    const int start = diagonal_of(work->draft, corners);
    for (int j = 0; j < 6; j++)
        out[j] = corners[(start + halves[j]) % 4];
    work->n_cells++;
    work->extras.notes |= RD_MESH_QUADS_SPLIT;
}

/* Lists the cells from `first` on in the group's region, or only counts them while it has no list. */
static void add_to_region(assembly *work, int32_t group, int32_t first)
{
    if (group == RD_NO_GROUP)
        return;
    rd_region *region = &work->extras.regions[work->region_names.index_of_group[group]];
    if (region->cells && region->n_cells > 0 && region->cells[region->n_cells - 1] >= first)
        return;
    for (int32_t cell = first; cell < work->n_cells; cell++, region->n_cells++)
        if (region->cells)
            region->cells[region->n_cells] = cell;
}

static void list_cells(assembly *work)
{
    const rd_list *list = &work->draft->elements[work->dim];
    const rd_draft_element *elements = list->items;
    work->n_cells = 0;
    for (int32_t e = 0, first = 0; e < list->count; e++) {
        const bool is_repeat =
            e > 0 && elements[e].group != elements[e - 1].group &&
            !memcmp(elements[e].corners, elements[e - 1].corners, sizeof elements->corners);
        if (!is_repeat) {
            first = work->n_cells;
            add_cells(work, elements[e].corners);
        }
        add_to_region(work, elements[e].group, first);
    }
}

static rd_status take_cells(assembly *work)
{
    const rd_list *list = &work->draft->elements[work->dim];
    size_t most = (size_t)list->count;
    for (int32_t e = 0; work->dim == 2 && e < list->count; e++)
        most += ((const rd_draft_element *)list->items)[e].corners[3] >= 0;
    if (most > RD_MAX_CELLS)
        return RD_FAIL(RD_ERROR_UNSUPPORTED, "%zu cells pass the limit of %d", most, RD_MAX_CELLS);
    RD_ALLOCATE(work->cells, most * (work->dim + 1));
    RD_TRY(collect_names(work->draft, work->dim, &work->region_names));
    RD_ALLOCATE(work->extras.regions, work->region_names.count);
    work->extras.n_regions = work->region_names.count;
    list_cells(work);
    for (int32_t r = 0; r < work->extras.n_regions; r++) {
        rd_region *region = &work->extras.regions[r];
        RD_ALLOCATE(region->cells, region->n_cells);
        region->n_cells = 0;
        region->name = rd_copy_string(work->region_names.names[r]);
        if (!region->name)
            return RD_ERROR_MEMORY;
    }
    if (work->extras.n_regions > 0)
        list_cells(work);
    return RD_OK;
}

static rd_status name_faces(assembly *work, rd_mesh *mesh)
{
    const rd_list *list = &work->draft->elements[work->dim - 1];
    const rd_draft_element *elements = list->items;
    RD_TRY(collect_names(work->draft, work->dim - 1, &work->face_names));
    RD_ALLOCATE(work->face_vertices, (size_t)list->count * work->dim);
    RD_ALLOCATE(work->faces, list->count);
    int32_t n_listed = 0, n_found = 0;
    for (int32_t e = 0; e < list->count; e++)
        if (elements[e].group != RD_NO_GROUP) {
            memcpy(work->face_vertices + (size_t)n_listed * work->dim, elements[e].corners,
                   work->dim * sizeof(int32_t));
            work->faces[n_listed++].boundary = work->face_names.index_of_group[elements[e].group];
        }
    RD_TRY(rd_mesh_find_faces(mesh, n_listed, work->face_vertices, work->faces));
    for (int32_t i = 0; i < n_listed; i++) {
        const rd_boundary_face face = work->faces[i];
        if (face.cell < 0)
            mesh->notes |= RD_MESH_STRAY_FACES;
        else if (!work->draft->only_outer_faces ||
                 mesh->neighbours[rd_face_slot(mesh, face.cell, face.face)] < 0)
            work->faces[n_found++] = face;
    }
    return rd_mesh_name_faces(mesh, work->face_names.count, work->face_names.names, n_found, work->faces);
}

static void release(rd_list *list)
{
    rd_free(list->items);
    *list = (rd_list){0};
}

static rd_status build(assembly *work, rd_mesh **mesh)
{
    const int32_t n_points = work->draft->points.count;
    rd_key_table_free(&work->draft->node_tags); /* before the mesh's own peak */
    release(&work->draft->points);
    release(&work->draft->elements[work->dim]);
    const rd_status status =
        rd_mesh_build(work->dim, n_points, work->points, work->n_cells, work->cells, mesh);
    work->points = NULL;
    work->cells = NULL;
    RD_TRY(status);
    (*mesh)->notes = work->extras.notes | (work->draft->high_order[work->dim] ? RD_MESH_HIGH_ORDER : 0);
    (*mesh)->elevations = work->extras.elevations;
    (*mesh)->n_regions = work->extras.n_regions;
    (*mesh)->regions = work->extras.regions;
    work->extras = (rd_mesh){0};
    return RD_OK;
}

static rd_status assemble(assembly *work, int32_t flags, rd_mesh **mesh)
{
    while (work->dim > 0 && work->draft->elements[work->dim].count == 0)
        work->dim--;
    if (work->dim == 0)
        return RD_FAIL(RD_ERROR_FORMAT, "the file holds no cells");
    const bool with_elevations =
        work->dim < 3 && (work->draft->z_is_elevation || flags & RD_READ_Z_AS_ELEVATION);
    RD_TRY(check_flat(work->draft, work->dim, with_elevations ? 2 : 3));
    RD_TRY(take_points(work, with_elevations));
    RD_TRY(take_cells(work));
    RD_TRY(build(work, mesh));
    if (!(flags & RD_READ_IGNORE_PERIODIC))
        RD_TRY(rd_draft_join_periodic(work->draft, *mesh));
    return name_faces(work, *mesh);
}

rd_status rd_draft_to_mesh(rd_draft *draft, int32_t flags, rd_mesh **mesh)
{
    assembly work = {.draft = draft, .dim = RD_MAX_DIM};
    const rd_status status = assemble(&work, flags, mesh);
    rd_regions_free(work.extras.n_regions, work.extras.regions);
    rd_free(work.extras.elevations);
    rd_free(work.cells);
    rd_free(work.points);
    rd_free((void *)work.region_names.names);
    rd_free(work.region_names.index_of_group);
    rd_free((void *)work.face_names.names);
    rd_free(work.face_names.index_of_group);
    rd_free(work.face_vertices);
    rd_free(work.faces);
    return status;
}
