/* Chooses the strips and tiles of the cells' LU for each block size and vector width. */
typedef double number;

#include "cells_factor.h"

/* Whether a vector is at least half a line, as with AVX2, and whether it is a whole one, as with AVX-512. */
enum { IS_WIDE = 2 * LANES >= LINE, IS_LINE = (int)LANES == LINE };

/* A block of any size, in strips of whole lines. */
INLINE shape any_shape(int size, int lines, int tile) {
    int rows = (size + LINE - 1) / LINE * LINE;
    return (shape){size, rows, rows, lines * LINE / LANES, tile, 1, 0, 0, 0};
}

/* A block of a size that is known when compiling. Its loops unroll, and a column is one strip, without the half line of
 * padding that narrow vectors can leave out. A size that is factored so must be solved so. */
INLINE shape known_shape(int size, int tile) {
    shape s = any_shape(size, 1, tile);
    s.height = IS_LINE ? s.rows : (size + 3) / 4 * 4;
    s.strip = s.height / LANES;
    s.is_constant = 1;
    return s;
}

INLINE shape in_strips_of(int vectors, shape s) {
    s.strip = vectors;
    return s;
}

INLINE shape with_sides(int sides, size_t apart, shape s) {
    s.sides = sides;
    s.apart = apart;
    s.is_constant = 0;
    return s;
}

INLINE int is_small(int size) {
    return size >= 4 && size <= LINE;
}

INLINE int has_paired_lines(int size) {
    return (size + LINE - 1) / LINE % 2 == 0;
}

/* Each shape keeps about as many sums as the registers hold: 12 with AVX2, and 16 with AVX-512. */
#define ON_SMALL_SHAPE(size, work, ...)                                                                                \
    ((size) == 4   ? work(known_shape(4, 4), __VA_ARGS__)                                                              \
     : (size) == 6 ? work(known_shape(6, IS_WIDE ? 6 : 2), __VA_ARGS__)                                                \
                   : work(known_shape(8, LANES), __VA_ARGS__))

static void factor_cells(int cells, int degree, int size, double *values, double *scratch) {
    if (is_small(size)) {
        ON_SMALL_SHAPE(size, eliminate, cells, degree, values, scratch);
    } else if (IS_WIDE && size == 12) {
        eliminate(known_shape(12, IS_LINE ? 6 : 4), cells, degree, values, scratch);
    } else if (IS_WIDE && size == 16) {
        eliminate(in_strips_of(2, known_shape(16, LANES)), cells, degree, values, scratch);
    } else if (IS_LINE && size % 16 == 0) {
        eliminate(any_shape(size, 2, LANES), cells, degree, values, scratch);
    } else if (size % LANES == 0) {
        eliminate(any_shape(size, 1, LANES), cells, degree, values, scratch);
    } else {
        eliminate(any_shape(size, 1, 2), cells, degree, values, scratch);
    }
}

/* A tall strip reads the factors in order, which counts once they outgrow the cache. */
static void solve_cells(int cells, int degree, int size, const double *factors, double *vector, double *scratch) {
    if (is_small(size) && degree == 3) {
        /* The commonest solve of all, in which the loops over the nodes unroll too. */
        ON_SMALL_SHAPE(size, substitute, cells, 3, factors, vector, scratch);
    } else if (is_small(size)) {
        ON_SMALL_SHAPE(size, substitute, cells, degree, factors, vector, scratch);
    } else if (IS_WIDE && size == 12) {
        substitute(known_shape(12, 1), cells, degree, factors, vector, scratch);
    } else if (IS_WIDE && size == 16) {
        substitute(known_shape(16, 1), cells, degree, factors, vector, scratch);
    } else if (IS_WIDE && size == 24) {
        substitute(any_shape(24, 3, 1), cells, degree, factors, vector, scratch);
    } else if (IS_WIDE && has_paired_lines(size)) {
        substitute(any_shape(size, 2, 1), cells, degree, factors, vector, scratch);
    } else {
        substitute(any_shape(size, 1, 1), cells, degree, factors, vector, scratch);
    }
}

INLINE void solve_sides(int sides, size_t apart, int cells, int degree, int size, const double *factors, double *x,
                        double *rest) {
    if (IS_LINE && has_paired_lines(size)) {
        substitute(with_sides(sides, apart, any_shape(size, 2, 1)), cells, degree, factors, x, rest);
    } else if (!IS_LINE && size == 4) {
        substitute(with_sides(sides, apart, known_shape(4, 1)), cells, degree, factors, x, rest);
    } else if (!IS_LINE && IS_WIDE && size == 12) {
        /* A strip of three vectors leaves registers for half of the sides. */
        for (int first = 0; first < sides; first += sides / 2) {
            substitute(with_sides(sides / 2, apart, known_shape(12, 1)), cells, degree, factors, x + first * apart,
                       rest);
        }
    } else {
        substitute(with_sides(sides, apart, any_shape(size, 1, 1)), cells, degree, factors, x, rest);
    }
}

/* Six or four at a time, as tangents come. */
static void solve_many_cells(int cells, int degree, int size, const double *factors, int count, size_t apart,
                             double *vectors, double *scratch) {
    while (count > 0) {
        int sides = count >= 6 ? 6 : count >= 4 ? 4 : 1;
        if (sides == 6) {
            solve_sides(6, apart, cells, degree, size, factors, vectors, scratch);
        } else if (sides == 4) {
            solve_sides(4, apart, cells, degree, size, factors, vectors, scratch);
        } else {
            solve_cells(cells, degree, size, factors, vectors, scratch);
        }
        count -= sides;
        vectors += sides * apart;
    }
}
