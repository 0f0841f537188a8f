/* BLAS and LAPACK by their Fortran symbols, with the lengths of the character arguments at the end. */
#ifndef RD_BASE_LAPACK_H
#define RD_BASE_LAPACK_H

#include <stddef.h>

void dgemm_(const char *transa, const char *transb, const int *m, const int *n, const int *k,
            const double *alpha, const double *a, const int *lda, const double *b, const int *ldb,
            const double *beta, double *c, const int *ldc, size_t, size_t);
void dpotf2_(const char *uplo, const int *n, double *a, const int *lda, int *info, size_t);
void dtrti2_(const char *uplo, const char *diag, const int *n, double *a, const int *lda, int *info, size_t,
             size_t);
void dgeev_(const char *jobvl, const char *jobvr, const int *n, double *a, const int *lda, double *wr,
            double *wi, double *vl, const int *ldvl, double *vr, const int *ldvr, double *work,
            const int *lwork, int *info, size_t, size_t);

#endif
