#include "base/small_matrix.h"

#include <math.h>

static void swap_rows(int n, double *matrix, int a, int b)
{
    for (int k = 0; k < n; k++) {
        const double kept = matrix[a * n + k];
        matrix[a * n + k] = matrix[b * n + k];
        matrix[b * n + k] = kept;
    }
}

bool rd_invert_small(int n, double *matrix, double *inverse)
{
    for (int k = 0; k < n * n; k++)
        inverse[k] = k / n == k % n;
    for (int column = 0; column < n; column++) {
        int pivot = column;
        for (int row = column + 1; row < n; row++)
            if (fabs(matrix[row * n + column]) > fabs(matrix[pivot * n + column]))
                pivot = row;
        if (!(fabs(matrix[pivot * n + column]) > 1e-290))
            return false;
        swap_rows(n, matrix, column, pivot);
        swap_rows(n, inverse, column, pivot);
        const double scale = 1 / matrix[column * n + column];
        for (int k = 0; k < n; k++) {
            matrix[column * n + k] *= scale;
            inverse[column * n + k] *= scale;
        }
        for (int row = 0; row < n; row++) {
            const double factor = matrix[row * n + column];
            for (int k = 0; k < n && row != column; k++) {
                matrix[row * n + k] -= factor * matrix[column * n + k];
                inverse[row * n + k] -= factor * inverse[column * n + k];
            }
        }
    }
    return true;
}
