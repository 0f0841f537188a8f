/* A vector of RD_LANES doubles, for *_simd.c files. With one lane it is plain C.
 * Arithmetic and comparisons use the operators; masks combine with & and |. */
#ifndef RD_BASE_SIMD_H
#define RD_BASE_SIMD_H

#include "base/isa.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

#ifndef RD_ISA /* a linter or an editor is reading the file */
#define RD_ISA baseline
#define RD_LANES 2
#endif

#ifdef __GNUC__
#define RD_INLINE static inline __attribute__((always_inline))
#define RD_UNROLL _Pragma("GCC unroll 4")
#else
#define RD_INLINE static inline
#define RD_UNROLL
#undef RD_LANES
#define RD_LANES 1
#endif

/* Calls an inline function with a constant last argument, so that the compiler specialises it. */
#define RD_FOR_DIM(dim, function, ...)                                                                       \
    ((dim) == 1 ? function(__VA_ARGS__, 1) : (dim) == 2 ? function(__VA_ARGS__, 2) : function(__VA_ARGS__, 3))

#if RD_LANES == 1
typedef double vd;
typedef int vmask;
typedef uint64_t vbits;
#define VLANE(value, lane) (*((void)(lane), &(value)))
#else
typedef double vd __attribute__((vector_size(8 * RD_LANES)));
typedef __typeof__((vd){0} < (vd){0}) vmask;
typedef uint64_t vbits __attribute__((vector_size(8 * RD_LANES)));
#define VLANE(value, lane) ((value)[lane])
#endif

#if RD_LANES == 4
#include <immintrin.h>
#define RD_X86(name) _mm256_##name##_pd
#elif RD_LANES == 2 && defined(__SSE2__)
#include <emmintrin.h>
#define RD_X86(name) _mm_##name##_pd
#endif

RD_INLINE vd vsplat(double value)
{
    return value - (vd){0};
}

RD_INLINE vd vload(const double *unaligned)
{
    vd value;
    memcpy(&value, unaligned, sizeof value);
    return value;
}

RD_INLINE void vstore(double *unaligned, vd value)
{
    memcpy(unaligned, &value, sizeof value);
}

RD_INLINE vd vselect(vmask mask, vd yes, vd no)
{
#if RD_LANES == 1
    return mask ? yes : no;
#elif RD_LANES == 4
    return _mm256_blendv_pd(no, yes, (vd)mask);
#else
    return (vd)((mask & (vmask)yes) | (~mask & (vmask)no));
#endif
}

RD_INLINE bool vany(vmask mask)
{
#ifdef RD_X86
    return RD_X86(movemask)((vd)mask) != 0;
#else
    bool any = false;
    for (int lane = 0; lane < RD_LANES; lane++)
        any |= VLANE(mask, lane) != 0;
    return any;
#endif
}

/* Both give b when either is NaN. */
RD_INLINE vd vmax(vd a, vd b)
{
#ifdef RD_X86
    return RD_X86(max)(a, b);
#else
    return vselect(a > b, a, b);
#endif
}

RD_INLINE vd vmin(vd a, vd b)
{
#ifdef RD_X86
    return RD_X86(min)(a, b);
#else
    return vselect(a < b, a, b);
#endif
}

RD_INLINE vd vsqrt(vd a)
{
#ifdef RD_X86
    return RD_X86(sqrt)(a);
#else
    for (int lane = 0; lane < RD_LANES; lane++)
        VLANE(a, lane) = sqrt(VLANE(a, lane));
    return a;
#endif
}

RD_INLINE vd vabs(vd a)
{
#if RD_LANES == 1
    return fabs(a);
#else
    return (vd)((vmask)a & INT64_MAX);
#endif
}

RD_INLINE vd vpositive(vd a)
{
    return vmax(a, vsplat(0));
}

RD_INLINE vd vclamp01(vd a)
{
    return vmin(vpositive(a), vsplat(1));
}

/* a / b where b > floor, else 0, without dividing by zero: a host may have that exception unmasked. */
RD_INLINE vd vratio_above(vd a, vd b, double floor)
{
    const vmask large = b > floor;
    return vselect(large, a, vsplat(0)) / vselect(large, b, vsplat(1));
}

RD_INLINE vd vratio(vd a, vd b)
{
    return vratio_above(a, b, 1e-290);
}

RD_INLINE double vlargest(vd a)
{
    double largest = VLANE(a, 0);
    for (int lane = 1; lane < RD_LANES; lane++)
        largest = VLANE(a, lane) > largest ? VLANE(a, lane) : largest;
    return largest;
}

/* Asks for memory that is needed soon, in an order that the processor would not guess. */
RD_INLINE void vprefetch(const double *values, int64_t count)
{
#ifdef __GNUC__
    RD_UNROLL
    for (int64_t k = 0; k < count; k += 8)
        __builtin_prefetch(values + k);
#else
    (void)values, (void)count;
#endif
}

/* In an aligned array of whole vectors. */
RD_INLINE bool vany_negative(const double *values, int64_t count)
{
    vd least = vsplat(0);
    for (int64_t v = 0; v < count / RD_LANES; v++)
        least = vmin(((const vd *)values)[v], least);
    return vany(least < 0.0);
}

RD_INLINE vd vdot(const vd *a, const vd *b, int count)
{
    vd sum = a[0] * b[0];
    RD_UNROLL
    for (int k = 1; k < count; k++)
        sum += a[k] * b[k];
    return sum;
}

/* Column v of an aligned array whose rows hold m vectors. */
RD_INLINE void vread(const double *rows, int64_t m, int64_t v, int count, vd *column)
{
    RD_UNROLL
    for (int k = 0; k < count; k++)
        column[k] = ((const vd *)rows)[k * m + v];
}

RD_INLINE void vwrite(double *rows, int64_t m, int64_t v, int count, const vd *column)
{
    RD_UNROLL
    for (int k = 0; k < count; k++)
        ((vd *)rows)[k * m + v] = column[k];
}

#if RD_LANES == 4
/* Four records of four doubles into four vectors, one per field. */
RD_INLINE void vtranspose(const double *a, const double *b, const double *c, const double *d, vd fields[4])
{
    const vd front_ac = _mm256_loadu2_m128d(c, a), front_bd = _mm256_loadu2_m128d(d, b);
    const vd back_ac = _mm256_loadu2_m128d(c + 2, a + 2), back_bd = _mm256_loadu2_m128d(d + 2, b + 2);
    fields[0] = _mm256_unpacklo_pd(front_ac, front_bd);
    fields[1] = _mm256_unpackhi_pd(front_ac, front_bd);
    fields[2] = _mm256_unpacklo_pd(back_ac, back_bd);
    fields[3] = _mm256_unpackhi_pd(back_ac, back_bd);
}
#endif

RD_INLINE vd vgather(const double *values, const int32_t *index)
{
#if RD_LANES == 4
    return (vd){values[index[0]], values[index[1]], values[index[2]], values[index[3]]};
#elif RD_LANES == 2
    return (vd){values[index[0]], values[index[1]]};
#else
    return values[index[0]];
#endif
}

/* out[c * stride] = field c of the records that the lanes name. It may read three doubles past a record. */
RD_INLINE void vgather_records(const double *records, int width, const int32_t *index, vd *out,
                               int64_t stride)
{
    int c = 0;
#if RD_LANES == 4
    for (; c + 1 < width; c += 4) {
        const double *base = records + c;
        vd fields[4];
        vtranspose(base + (int64_t)index[0] * width, base + (int64_t)index[1] * width,
                   base + (int64_t)index[2] * width, base + (int64_t)index[3] * width, fields);
        RD_UNROLL
        for (int k = 0; k < 4; k++)
            if (c + k < width)
                out[(c + k) * stride] = fields[k];
    }
#endif
    for (; c < width; c++) {
        vd field = {0};
        RD_UNROLL
        for (int lane = 0; lane < RD_LANES; lane++)
            VLANE(field, lane) = records[(int64_t)index[lane] * width + c];
        out[c * stride] = field;
    }
}

/* Records that are added to have this many doubles, so that whole vectors fit. */
RD_INLINE int vrecord_width(int count)
{
    return count == 1 ? 1 : (int)rd_round_to_block(count);
}

/* The reverse of vgather_records, adding, lane after lane, to records of vrecord_width(count) doubles. */
RD_INLINE void vscatter_add(double *records, int count, const uint16_t *index, const vd *in, int64_t stride)
{
    const int64_t width = vrecord_width(count);
    int c = 0;
#if RD_LANES == 4
    for (; c + 1 < count; c += 4) {
        vd f[4];
        RD_UNROLL
        for (int k = 0; k < 4; k++)
            f[k] = c + k < count ? in[(c + k) * stride] : vsplat(0);
        const vd even_front = _mm256_unpacklo_pd(f[0], f[1]), odd_front = _mm256_unpackhi_pd(f[0], f[1]);
        const vd even_back = _mm256_unpacklo_pd(f[2], f[3]), odd_back = _mm256_unpackhi_pd(f[2], f[3]);
        *(vd *)(records + index[0] * width + c) +=
            _mm256_insertf128_pd(even_front, _mm256_castpd256_pd128(even_back), 1);
        *(vd *)(records + index[1] * width + c) +=
            _mm256_insertf128_pd(odd_front, _mm256_castpd256_pd128(odd_back), 1);
        *(vd *)(records + index[2] * width + c) += _mm256_permute2f128_pd(even_front, even_back, 0x31);
        *(vd *)(records + index[3] * width + c) += _mm256_permute2f128_pd(odd_front, odd_back, 0x31);
    }
#endif
    for (; c < count; c++) {
        const vd field = in[c * stride];
        RD_UNROLL
        for (int lane = 0; lane < RD_LANES; lane++)
            records[index[lane] * width + c] += VLANE(field, lane);
    }
}

#endif
