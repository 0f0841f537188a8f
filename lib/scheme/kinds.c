#include "scheme/kinds.h"

#include <rd/scheme.h>
#include <stdio.h>
#include <string.h>

RD_SIMD_DECLARE(rd_chunk_step, rd_split_lax_friedrichs);
RD_SIMD_DECLARE(rd_chunk_step, rd_split_limited);
RD_SIMD_DECLARE(rd_chunk_step, rd_split_finite_volume);
RD_SIMD_DECLARE(rd_chunk_step, rd_split_muscl);
RD_SIMD_DECLARE(rd_chunk_step, rd_split_roe);
RD_SIMD_DECLARE(rd_chunk_step, rd_split_n);
RD_SIMD_DECLARE(rd_chunk_step, rd_split_lda);
RD_SIMD_DECLARE(rd_chunk_step, rd_split_psi);
RD_SIMD_DECLARE(rd_chunk_step, rd_split_blend);
RD_SIMD_DECLARE(rd_chunk_step, rd_split_host);

static const rd_kind kinds[] = {
    {"auto", RD_ANY_SPACE, RD_BEST_FILTER, .senses = true, .monotone = true},
    {"galerkin", RD_CONTINUOUS, .filter = RD_NO_FILTER},
    {"supg", RD_CONTINUOUS, .filter = RD_STREAMLINE},
    {"galerkin-jump", RD_CONTINUOUS, .filter = RD_JUMPS},
    {"dg", RD_DISCONTINUOUS, .filter = RD_NO_FILTER},
    {"lax-friedrichs", RD_ANY_SPACE, .split = {RD_SIMD_ALL(rd_split_lax_friedrichs)}, .first_order = true,
     .monotone = true, .step = 0.4},
    {"llfs", RD_CONTINUOUS, RD_STREAMLINE, {RD_SIMD_ALL(rd_split_limited)}, .senses = true, .monotone = true},
    {"llfs-jump", RD_CONTINUOUS, RD_JUMPS, {RD_SIMD_ALL(rd_split_limited)}, .senses = true, .monotone = true},
    {"finite-volume", RD_VERTICES, .split = {RD_SIMD_ALL(rd_split_finite_volume)}, .first_order = true,
     .monotone = true, .step = 0.8},
    {"muscl", RD_VERTICES, .split = {RD_SIMD_ALL(rd_split_muscl)}, .monotone = true, .slopes = true,
     .step = 0.6},
    {"roe", RD_VERTICES_1D, .split = {RD_SIMD_ALL(rd_split_roe)}, .monotone = true, .step = 0.8},
    {"n", RD_VERTICES, .split = {RD_SIMD_ALL(rd_split_n)}, .first_order = true, .monotone = true,
     .step = 0.8},
    {"lda", RD_VERTICES, .split = {RD_SIMD_ALL(rd_split_lda)}, .step = 0.8},
    {"psi", RD_VERTICES, .split = {RD_SIMD_ALL(rd_split_psi)}, .monotone = true, .decomposes = true,
     .step = 0.7},
    {"blend", RD_VERTICES, .split = {RD_SIMD_ALL(rd_split_blend)}, .monotone = true, .decomposes = true,
     .step = 0.5},
    {"host", RD_ANY_SPACE, .split = {RD_SIMD_ALL(rd_split_host)}, .hosted = true, .step = 0.4},
};
enum { N_KINDS = sizeof kinds / sizeof *kinds };

const char *rd_scheme_kind_name(int32_t index)
{
    return index >= 0 && index < N_KINDS ? kinds[index].name : NULL;
}

static const char *unmet_need(const rd_kind *kind, const rd_space *space)
{
    const bool vertices = space->continuous && space->element.degree == 1;
    switch (kind->spaces) {
    case RD_CONTINUOUS:
        return space->continuous ? NULL : "a continuous space";
    case RD_DISCONTINUOUS:
        return space->continuous ? "a discontinuous space" : NULL;
    case RD_VERTICES:
        return vertices ? NULL : "a continuous space of degree 1";
    case RD_VERTICES_1D:
        return vertices && space->mesh->dim == 1 ? NULL : "a continuous space of degree 1 in one dimension";
    default:
        return NULL;
    }
}

rd_status rd_kind_find(const char *name, const rd_space *space, const rd_kind **kind)
{
    char known[RD_MESSAGE_SIZE / 2] = "";
    size_t used = 0;
    for (int k = 0; k < N_KINDS; k++) {
        if (strcmp(name, kinds[k].name) == 0) {
            const char *need = unmet_need(&kinds[k], space);
            if (need)
                return RD_FAIL(RD_ERROR_UNSUPPORTED, "the scheme \"%s\" needs %s", name, need);
            *kind = &kinds[k];
            return RD_OK;
        }
        used += (size_t)snprintf(known + used, sizeof known - used, "%s%s", k ? ", " : "", kinds[k].name);
    }
    return RD_FAIL(RD_ERROR_ARGUMENT, "unknown scheme \"%s\": use one of %s", name, known);
}
