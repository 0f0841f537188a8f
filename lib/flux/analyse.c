/* Where the Cholesky factor has entries: row i fills the paths that climb the elimination tree from its
 * earlier neighbours to i. */
#include "flux/laplacian.h"

/* Beyond these the graph has no small separators, and such graphs suit iteration. */
static const double MOST_ENTRIES = 1e8, MOST_OPERATIONS = 4e11;

typedef struct {
    int32_t *parent; /* in the elimination tree; zero until known, since no parent is first */
    int32_t *count;  /* entries of the column below the diagonal */
    int32_t *seen;   /* the last row that came by */
} tree;

static bool count_entries(const rd_laplacian *matrix, const tree *t)
{
    double entries = 0, operations = 0;
    for (int32_t i = 0; i < matrix->n; i++) {
        int64_t row_entries = 0, row_operations = 0;
        t->seen[i] = i;
        for (int32_t k = matrix->start[i]; k < matrix->start[i + 1]; k++)
            for (int32_t j = matrix->adjacent[k]; j < i && t->seen[j] != i; j = t->parent[j]) {
                t->parent[j] = t->parent[j] ? t->parent[j] : i;
                t->seen[j] = i;
                row_entries++;
                row_operations += ++t->count[j];
            }
        entries += (double)row_entries;
        operations += 2 * (double)row_operations;
        if (entries > MOST_ENTRIES || operations > MOST_OPERATIONS)
            return false;
    }
    return true;
}

/* A panel takes in its parent column if that costs few stored zeros. */
static void group_columns(rd_cholesky *factor, int32_t n, const tree *t)
{
    for (int32_t j = 0, first = 0; j < n; j++) {
        const int32_t zeros = t->count[j] + (j - first) - t->count[first];
        if (j == 0 || t->parent[j - 1] != j || j - first == RD_PANEL_WIDTH ||
            zeros > 4 + t->count[first] / 8) {
            first = j;
            factor->n_panels++;
        }
        factor->panel_of[j] = factor->n_panels - 1;
    }
}

static rd_status allocate_panels(rd_cholesky *factor, int32_t n, const tree *t)
{
    RD_ALLOCATE(factor->panels, factor->n_panels);
    for (int32_t j = 0; j < n; j++) {
        rd_panel *panel = &factor->panels[factor->panel_of[j]];
        panel->first = j - panel->width++;
        panel->n_rows = panel->width + t->count[j];
    }
    size_t n_rows = 0, n_values = 0;
    for (int32_t p = 0; p < factor->n_panels; p++) {
        n_rows += factor->panels[p].n_rows;
        n_values += (size_t)factor->panels[p].n_rows * factor->panels[p].width;
    }
    RD_ALLOCATE(factor->rows, n_rows);
    RD_ALLOCATE(factor->values, n_values);
    for (int32_t p = factor->n_panels - 1; p >= 0; p--) {
        rd_panel *panel = &factor->panels[p];
        panel->rows = factor->rows + (n_rows -= panel->n_rows);
        panel->values = factor->values + (n_values -= (size_t)panel->n_rows * panel->width);
        panel->n_rows = 0;
    }
    return RD_OK;
}

static void list_rows(rd_cholesky *factor, const rd_laplacian *matrix, const tree *t)
{
    for (int32_t i = 0; i < matrix->n; i++) {
        rd_panel *own = &factor->panels[factor->panel_of[i]];
        own->rows[own->n_rows++] = i;
        for (int32_t k = matrix->start[i]; k < matrix->start[i + 1]; k++)
            for (int32_t j = matrix->adjacent[k]; j < i;) {
                rd_panel *panel = &factor->panels[factor->panel_of[j]];
                if (panel->rows[panel->n_rows - 1] == i)
                    break;
                panel->rows[panel->n_rows++] = i;
                j = t->parent[panel->first + panel->width - 1];
            }
    }
}

static rd_status lay_out(rd_cholesky *factor, const rd_laplacian *matrix, const tree *t)
{
    if (!count_entries(matrix, t))
        return RD_OK;
    RD_ALLOCATE(factor->panel_of, matrix->n);
    group_columns(factor, matrix->n, t);
    RD_TRY(allocate_panels(factor, matrix->n, t));
    list_rows(factor, matrix, t);
    return RD_OK;
}

rd_status rd_cholesky_analyse(rd_cholesky *factor, const rd_laplacian *matrix)
{
    *factor = (rd_cholesky){0};
    const size_t n = matrix->n;
    int32_t *block;
    RD_ALLOCATE(block, 3 * n);
    const rd_status status = lay_out(factor, matrix, &(tree){block, block + n, block + 2 * n});
    rd_free(block);
    return status;
}

void rd_cholesky_free(rd_cholesky *factor)
{
    rd_free(factor->panels);
    rd_free(factor->panel_of);
    rd_free(factor->rows);
    rd_free(factor->values);
    *factor = (rd_cholesky){0};
}
