/* What one core can do at best: multiply-adds in registers, and a triad through a cache and through memory.
 */
#include "common/driver.h"

#include <math.h>
#include <stdlib.h>

#ifdef __x86_64__
#define WIDEST __attribute__((target("avx2,fma")))
#define CAN_RUN (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
#else
#define WIDEST
#define CAN_RUN true
#endif

enum { LANES = 4, CHAINS = 12, ROUNDS = 15 };
typedef double vector __attribute__((vector_size(8 * LANES), aligned(8)));

static volatile double sink;

WIDEST static double flops_per_second(void)
{
    const int64_t count = 10000000;
    const double factor = 0.5 + 0 * sink, term = 1 + 0 * sink, begin = seconds();
    double sums[CHAINS][LANES];
    for (int k = 0; k < CHAINS * LANES; k++)
        sums[k / LANES][k % LANES] = k;
    for (int64_t i = 0; i < count; i++) {
#pragma GCC unroll 12
        for (int k = 0; k < CHAINS; k++)
            for (int lane = 0; lane < LANES; lane++)
                sums[k][lane] = fma(sums[k][lane], factor, term);
    }
    for (int k = 0; k < CHAINS * LANES; k++)
        sink = sums[k / LANES][k % LANES];
    return 2.0 * CHAINS * LANES * (double)count / (seconds() - begin);
}

/* a += b c / 2 reads three arrays, and writes one back. */
WIDEST static double bytes_per_second(vector *a, int64_t n, int64_t sweeps)
{
    const vector *b = a + n, *c = b + n;
    const double begin = seconds();
    for (int64_t sweep = 0; sweep < sweeps; sweep++)
        for (int64_t i = 0; i < n; i++)
            a[i] += 0.5 * b[i] * c[i];
    sink = a[n / 2][0];
    return 4.0 * sizeof(vector) * (double)(n * sweeps) / (seconds() - begin);
}

int main(int argc, char **argv)
{
    int64_t cached = 6, streamed = 768;
    parse_options(argc, argv, "Measures one core's peak rates, each the best of several rounds.",
                  (option[]){{"cached", "megabytes that only the last cache holds", .integer = &cached},
                             {"streamed", "megabytes that no cache holds", .integer = &streamed},
                             {0}});
    if (!CAN_RUN || cached < 1 || streamed < cached) {
        report("skipped", "%s",
               CAN_RUN ? "the sizes must be positive, and rising" : "this processor has no AVX2");
        return 0;
    }
    const int64_t per_megabyte = (1 << 20) / 3 / sizeof(vector);
    vector *arrays = allocate(3 * streamed * per_megabyte, sizeof *arrays);
    for (int64_t i = 0; i < 3 * streamed * per_megabyte; i++)
        arrays[i] += 1;
    double flops = 0, cache = 0, memory = 0;
    for (int round = 0; round < ROUNDS; round++) {
        flops = fmax(flops, flops_per_second());
        cache = fmax(cache, bytes_per_second(arrays, cached * per_megabyte, streamed / cached));
        memory = fmax(memory, bytes_per_second(arrays, streamed * per_megabyte, 1));
    }
    report("flops", "%.1f Gflop/s", 1e-9 * flops);
    report("cache", "%.1f GB/s", 1e-9 * cache);
    report("memory", "%.1f GB/s", 1e-9 * memory);
    free(arrays);
    return 0;
}
