/* Placing a value among ascending samples, for linear interpolation. */
#ifndef RD_IO_INTERVAL_H
#define RD_IO_INTERVAL_H

#include <stdint.h>

typedef struct {
    int32_t index[2];
    double weight[2];
} rd_interval;

/* Beyond the ends, and within round-off of a sample, both indices are that sample's: its neighbour may be
 * missing, and must then play no part. */
static inline rd_interval rd_find_interval(const double *samples, int32_t count, double x)
{
    const double round_off = 1e-9;
    int32_t low = 0, high = count - 1;
    while (high - low > 1) {
        const int32_t middle = low + (high - low) / 2;
        if (samples[middle] <= x)
            low = middle;
        else
            high = middle;
    }
    const double part = high > low ? (x - samples[low]) / (samples[high] - samples[low]) : 0;
    if (!(part > round_off))
        return (rd_interval){{low, low}, {1, 0}};
    if (part > 1 - round_off)
        return (rd_interval){{high, high}, {1, 0}};
    return (rd_interval){{low, high}, {1 - part, part}};
}

#endif
