/* The LU of a chain of cells (see hn_factor_cells), written once over the vector operations that the including file
 * defines. The usual block sizes are constants at each call, so that whole products unroll into registers. */
#include "kernels.h"

#include <string.h>

enum { LINE = 8, MOST_STRIP = 6, MOST_TILE = 8 };

/* A block has size columns of rows numbers, and the padding below its height is never used. Products work on strips of
 * vectors, and on tiles of columns. A solve takes some right-hand sides at once, which start a distance apart, as do
 * their parts of the scratch. */
typedef struct {
    int size, rows, height, strip, tile, sides, is_constant;
    size_t apart, cell_length;
} shape;

INLINE vec plus(vec a, vec b) {
    return multiply_add(a, splat(1), b);
}

/* Calls work(s, k, ...) for the columns k, in strides. Unrolling a loop of unknown length would only slow the build. */
#define EACH_COLUMN(s, stride, work, ...)                                                                              \
    if ((s).is_constant) {                                                                                             \
        UNROLL for (int k = 0; k < (s).size; k += (stride)) {                                                          \
            work(s, k, __VA_ARGS__);                                                                                   \
        }                                                                                                              \
    } else {                                                                                                           \
        for (int k = 0; k < (s).size; k += (stride)) {                                                                 \
            work(s, k, __VA_ARGS__);                                                                                   \
        }                                                                                                              \
    }

/* Adds a strip of A's column k times a tile of B's row k. */
INLINE void add_outer_product(shape s, int k, const double *a, const double *b, vec sum[MOST_TILE][MOST_STRIP]) {
    UNROLL for (int j = 0; j < s.tile; j++) {
        vec factor = splat(b[k + j * s.rows]);
        UNROLL for (int v = 0; v < s.strip; v++) {
            sum[j][v] = multiply_add(load(a + k * s.rows + v * LANES), factor, sum[j][v]);
        }
    }
}

/* C = sign A B, or C += that, for one block. */
INLINE void block_product(shape s, double sign, int add, const double *a, const double *b, double *c) {
    for (int column = 0; column < s.size; column += s.tile) {
        for (int row = 0; row < s.height; row += s.strip * LANES) {
            vec sum[MOST_TILE][MOST_STRIP];
            double *target = c + column * s.rows + row;
            UNROLL for (int j = 0; j < s.tile; j++) {
                UNROLL for (int v = 0; v < s.strip; v++) {
                    sum[j][v] = add ? load(target + j * s.rows + v * LANES) : splat(0);
                }
            }
            EACH_COLUMN(s, 1, add_outer_product, a + row, b + column * s.rows, sum)
            UNROLL for (int j = 0; j < s.tile; j++) {
                UNROLL for (int v = 0; v < s.strip; v++) {
                    store(target + j * s.rows + v * LANES,
                          sign == 1 ? sum[j][v] : multiply_add(sum[j][v], splat(sign), splat(0)));
                }
            }
        }
    }
}

/* Gauss-Jordan with 2 by 2 pivots. With E the pivots' columns of the identity, every column gains
 * (E - pivot columns) pivot^-1 times its pivot rows. The scratch holds 2 size numbers. */
INLINE void pivot_on_pair(shape s, int k, double *a, double *scratch) {
    static const double window[2 * LINE + 2] = {[LINE + 1] = 1};
    double *first = a + k * s.rows, *second = first + s.rows;
    double inverse = 1 / (first[k] * second[k + 1] - second[k] * first[k + 1]);
    vec p = splat(-second[k + 1] * inverse), q = splat(second[k] * inverse);
    vec r = splat(first[k + 1] * inverse), t = splat(-first[k] * inverse);
    for (int j = 0; j < s.size && s.height > LANES; j++) {
        memcpy(scratch + 2 * j, a + j * s.rows + k, 2 * sizeof *a);
    }
    for (int row = 0; row < s.height; row += LANES) {
        int inside = k >= row && k < row + LANES;
        vec e = inside ? load(window + LINE + 1 - (k - row)) : splat(0);
        vec f = inside ? load(window + LINE - (k - row)) : splat(0);
        vec x = multiply_add(e, splat(-1), load(first + row)), y = multiply_add(f, splat(-1), load(second + row));
        vec by_first = multiply_add(x, p, multiply_add(y, r, splat(0)));
        vec by_second = multiply_add(x, q, multiply_add(y, t, splat(0)));
        UNROLL for (int j = 0; j < s.size; j++) {
            const double *pivots = s.height > LANES ? scratch + 2 * j : a + j * s.rows + k;
            double *target = a + j * s.rows + row;
            vec updated = multiply_add(by_first, splat(pivots[0]), load(target));
            store(target, multiply_add(by_second, splat(pivots[1]), updated));
        }
        store(first + row, plus(e, by_first));
        store(second + row, plus(f, by_second));
    }
}

INLINE void block_invert(shape s, double *a, double *scratch){EACH_COLUMN(s, 2, pivot_on_pair, a, scratch)}

INLINE void eliminate(shape s, int cells, int degree, double *cell, double *scratch) {
    const size_t block = (size_t)s.size * s.rows, block_row = (degree + 1) * block;
    for (int index = 0; index < cells; index++, cell += (degree + 1) * block_row) {
        /* The last block of the cell before is what its elimination left on the shared node. */
        double *left_end = cell + (degree - 1) * (block_row + block);
        for (size_t i = 0; index > 0 && i < block; i += LANES) {
            store(left_end + i, plus(load(left_end + i), load(cell - block + i)));
        }
        for (int k = 0; k < degree; k++) {
            double *pivot = cell + k * (block_row + block);
            block_invert(s, pivot, scratch);
            for (int j = 1; j <= degree - k; j++) {
                block_product(s, -1, 0, pivot, pivot + j * block, scratch);
                for (size_t i = 0; i < block; i += LANES) {
                    store(pivot + j * block + i, load(scratch + i));
                }
                for (int i = 1; i <= degree - k; i++) {
                    block_product(s, 1, 1, pivot + i * block_row, scratch, pivot + i * block_row + j * block);
                }
            }
        }
    }
    block_invert(s, cell - block, scratch);
}

/* Adds a strip of column k times each right-hand side, which all share its loads. Several leave time to
 * fetch the same strip of the next cell. */
INLINE void add_column(shape s, int k, const double *a, const double *x, vec sum[][MOST_STRIP]) {
    vec column[MOST_STRIP];
    UNROLL for (int v = 0; v < s.strip; v++) {
        column[v] = load(a + k * s.rows + v * LANES);
        if (s.sides > 1 && v % (LINE / LANES) == 0) {
            FETCH(a + s.cell_length + k * s.rows + v * LANES);
        }
    }
    UNROLL for (int j = 0; j < s.sides; j++) {
        UNROLL for (int v = 0; v < s.strip; v++) {
            sum[j][v] = multiply_add(column[v], splat(x[j * s.apart + k]), sum[j][v]);
        }
    }
}

/* A single right-hand side sums columns k and k + 1 apart, to keep the processor as busy as several do. */
INLINE void add_column_pair(shape s, int k, const double *a, const double *x, vec sum[MOST_TILE][MOST_STRIP]) {
    add_column(s, k, a, x, sum);
    add_column(s, k + 1, a, x, sum + 1);
}

/* y = start + sign times the sum of count blocks times as many nodes, or that sum alone without a start. The nodes lie
 * one after another, and up to two more may be given apart. */
INLINE void blocks_times_nodes(shape s, double sign, const double *start, const double *blocks, int count,
                               const double *nodes, const double *then, const double *last, double *y) {
    for (int row = 0; row < s.height; row += s.strip * LANES) {
        vec sum[MOST_TILE][MOST_STRIP];
        const double *a = blocks + row;
        UNROLL for (int j = 0; j < s.sides + (s.sides == 1); j++) {
            UNROLL for (int v = 0; v < s.strip; v++) {
                sum[j][v] = splat(0);
            }
        }
        for (int n = 0; n < count + (then != NULL) + (last != NULL); n++, a += s.size * s.rows) {
            const double *x = n < count ? nodes + n * s.rows : n == count ? then : last;
            if (s.sides == 1) {
                EACH_COLUMN(s, 2, add_column_pair, a, x, sum)
            } else {
                /* With two columns to a turn, GCC runs out of AVX2's registers and keeps sums in memory. */
                EACH_COLUMN(s, 1, add_column, a, x, sum)
            }
        }
        UNROLL for (int j = 0; j < s.sides; j++) {
            UNROLL for (int v = 0; v < s.strip; v++) {
                size_t at = j * s.apart + row + v * LANES;
                vec total = s.sides == 1 ? plus(sum[0][v], sum[1][v]) : sum[j][v];
                store(y + at, start ? multiply_add(total, splat(sign), load(start + at)) : total);
            }
        }
    }
}

/* The inner nodes are taken slot by slot over all cells, so that the processor overlaps independent products. */
INLINE void substitute(shape s, int cells, int degree, const double *factors, double *x, double *rest) {
    const size_t block = (size_t)s.size * s.rows, block_row = (degree + 1) * block, length = (degree + 1) * block_row;
    const size_t span = (size_t)degree * s.rows;
    s.cell_length = length;
    for (int slot = 0; slot < degree - 1; slot++) {
        for (int cell = 0; cell < cells; cell++) {
            const double *row = factors + cell * length + slot * block_row;
            double *inner = x + cell * span + s.rows, *own = inner + slot * s.rows;
            blocks_times_nodes(s, -1, own, row, slot, inner, NULL, NULL, rest);
            blocks_times_nodes(s, 1, NULL, row + slot * block, 1, rest, NULL, NULL, own);
        }
    }
    for (int cell = 0; cell < cells; cell++) {
        const double *row = factors + cell * length + (degree - 1) * block_row;
        double *left = x + cell * span, *right = left + span;
        blocks_times_nodes(s, -1, left, row, degree - 1, left + s.rows, NULL, NULL, rest);
        blocks_times_nodes(s, 1, NULL, row + (degree - 1) * block, 1, rest, NULL, NULL, left);
        blocks_times_nodes(s, -1, right, row + block_row, degree - 1, left + s.rows, left, NULL, right);
    }
    for (int j = 0; j < s.sides; j++) {
        memcpy(rest + j * s.apart, x + j * s.apart + cells * span, s.rows * sizeof *x);
    }
    blocks_times_nodes(s, 1, NULL, factors + cells * length - block, 1, rest, NULL, NULL, x + cells * span);
    for (int cell = cells - 1; cell >= 0; cell--) {
        double *left = x + cell * span;
        const double *to_right = factors + cell * length + degree * block_row - block;
        blocks_times_nodes(s, 1, left, to_right, 1, left + span, NULL, NULL, left);
    }
    for (int slot = degree - 2; slot >= 0; slot--) {
        for (int cell = 0; cell < cells; cell++) {
            const double *later = factors + cell * length + slot * block_row + (slot + 1) * block;
            double *left = x + cell * span, *own = left + (slot + 1) * s.rows;
            blocks_times_nodes(s, 1, own, later, degree - 2 - slot, own + s.rows, left, left + span, own);
        }
    }
}
