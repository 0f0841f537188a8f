/* Dense matrices too small for a library call to pay. */
#ifndef RD_BASE_SMALL_MATRIX_H
#define RD_BASE_SMALL_MATRIX_H

#include <stdbool.h>

/* Gauss-Jordan with row pivoting on n by n matrices. Spoils `matrix`; false if it is singular. */
bool rd_invert_small(int n, double *matrix, double *inverse);

#endif
