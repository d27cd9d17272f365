/* The solve of a chain of cells with its factors rounded to single precision (see hn_round_cells), written once over
 * the vector operations that the including file defines. A node's rows are padded to whole vectors. */
#include "kernels.h"

typedef float number;

#include "cells_solve.h"

/* The bits of MXCSR that flush tiny numbers to zero. Far tails underflow, and some processors are slow on those. */
enum { FLUSH_TO_ZERO = 0x8040 };

INLINE int padded(int size, int unit) {
    return (size + unit - 1) / unit * unit;
}

/* Rounds some columns or nodes, each from the padding of doubles to that of singles. */
INLINE void round_columns(int size, size_t count, const double *from, float *to) {
    const int wide = padded(size, LINE), rows = padded(size, LANES);
    for (size_t column = 0; column < count; column++, from += wide, to += rows) {
        for (int i = 0; i < wide; i += LINE) {
            round_line(from + i, to + i);
        }
        if (rows > wide) {
            _mm256_storeu_ps(to + wide, _mm256_setzero_ps());
        }
    }
}

INLINE void widen_columns(int size, size_t count, const float *from, double *to) {
    const int wide = padded(size, LINE), rows = padded(size, LANES);
    for (size_t column = 0; column < count; column++, from += rows, to += wide) {
        for (int i = 0; i < wide; i += LINE) {
            widen_line(from + i, to + i);
        }
        for (int i = size; i < wide; i++) {
            to[i] = 0; /* the factors' padding may hold anything */
        }
    }
}

static void round_factors(int cells, int degree, int size, const double *factors, float *rounded) {
    const unsigned modes = _mm_getcsr();
    _mm_setcsr(modes | FLUSH_TO_ZERO);
    round_columns(size, (size_t)cells * (degree + 1) * (degree + 1) * size, factors, rounded);
    _mm_setcsr(modes);
}

INLINE shape shape_of(int size, int strip, int sides, size_t apart) {
    const int rows = padded(size, LANES);
    return (shape){size, rows, rows, strip, 1, sides, 0, apart, 0};
}

/* A size that is known when compiling, so that the products of one side unroll. With more sides that is slower. */
INLINE shape known_shape(int size, size_t apart) {
    shape s = shape_of(size, padded(size, LANES) / LANES, 1, apart);
    s.is_constant = 1;
    return s;
}

INLINE void solve_sides(int sides, size_t apart, int cells, int degree, int size, const float *factors, float *x,
                        float *rest) {
    if (sides == 1 && size == 12) {
        substitute(known_shape(12, apart), cells, degree, factors, x, rest);
    } else if (sides == 1 && size == 16) {
        substitute(known_shape(16, apart), cells, degree, factors, x, rest);
    } else if (padded(size, LANES) % (2 * LANES) == 0) {
        substitute(shape_of(size, 2, sides, apart), cells, degree, factors, x, rest);
    } else {
        substitute(shape_of(size, 1, sides, apart), cells, degree, factors, x, rest);
    }
}

static void solve_many(int cells, int degree, int size, const float *factors, int count, size_t apart, float *x,
                       float *rest) {
    while (count > 0) {
        const int sides = count >= 5 ? 6 : count >= 2 ? 3 : 1;
        if (sides == 6) {
            solve_sides(6, apart, cells, degree, size, factors, x, rest);
        } else if (sides == 3) {
            solve_sides(3, apart, cells, degree, size, factors, x, rest);
        } else {
            solve_sides(1, apart, cells, degree, size, factors, x, rest);
        }
        count -= sides;
        x += sides * apart;
    }
}

/* Sides are solved six or three at a time, so one more of zeros may fill up the last group. */
static void solve_rounded(int cells, int degree, int size, const float *factors, int count, size_t apart,
                          double *vectors, float *scratch) {
    const size_t nodes = (size_t)cells * degree + 1, length = nodes * padded(size, LANES);
    const unsigned modes = _mm_getcsr();
    _mm_setcsr(modes | FLUSH_TO_ZERO);
    for (int j = 0; j < count; j++) {
        round_columns(size, nodes, vectors + j * apart, scratch + j * length);
    }
    memset(scratch + count * length, 0, count % 3 == 2 ? length * sizeof *scratch : 0);
    solve_many(cells, degree, size, factors, count, length, scratch, scratch + (count + 1) * length);
    for (int j = 0; j < count; j++) {
        widen_columns(size, nodes, scratch + j * length, vectors + j * apart);
    }
    _mm_setcsr(modes);
}

const hn_single_kernels KERNELS = {round_factors, solve_rounded};
