/* The LU of a chain of cells (see hn_factor_cells), over the same vector operations and shapes as its solve. */
#include "cells_solve.h"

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
