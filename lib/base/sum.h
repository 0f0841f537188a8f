/* Compensated summation (Neumaier): the error does not grow with the number of terms. */
#ifndef RD_BASE_SUM_H
#define RD_BASE_SUM_H

#include <math.h>

typedef struct {
    double sum, lost;
} rd_sum;

static inline void rd_sum_add(rd_sum *s, double term)
{
    const double next = s->sum + term;
    s->lost += fabs(s->sum) >= fabs(term) ? (s->sum - next) + term : (term - next) + s->sum;
    s->sum = next;
}

static inline double rd_sum_total(rd_sum s)
{
    return s.sum + s.lost;
}

#endif
