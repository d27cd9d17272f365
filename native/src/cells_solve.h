/* The solve with the LU of a chain of cells (see hn_solve_cells), written once over the number type and the vector
 * operations that the including file defines. The usual block sizes are constants at each call, so that whole products
 * unroll into registers. */
#include "inlining.h"

#include <string.h>

enum { LINE = 8, CACHE_LINE_BYTES = 64, MOST_STRIP = 6, MOST_TILE = 12 };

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

/* Adds a strip of column k times each right-hand side, which all share its loads. Several leave time to
 * fetch the same strip of the next cell. */
INLINE void add_column(shape s, int k, const number *a, const number *x, vec sum[][MOST_STRIP]) {
    vec column[MOST_STRIP];
    UNROLL for (int v = 0; v < s.strip; v++) {
        column[v] = load(a + k * s.rows + v * LANES);
        if (s.sides > 1) {
            KEEP_IN_REGISTER(column[v]);
        }
        if (s.sides > 1 && v * LANES * sizeof(number) % CACHE_LINE_BYTES == 0) {
            FETCH(a + s.cell_length + k * s.rows + v * LANES);
        }
    }
    UNROLL for (int j = 0; j < s.sides; j++) {
        UNROLL for (int v = 0; v < s.strip; v++) {
            sum[j][v] = multiply_add(column[v], splat(x[j * s.apart + k]), sum[j][v]);
        }
    }
}

/* Columns k and k + 1 are summed apart to keep the processor busy, if the registers hold twice the sums. Those as wide
 * as a cache line are 32. */
INLINE int is_paired(shape s) {
    return s.sides == 1 || (LANES * sizeof(number) == CACHE_LINE_BYTES && 2 * s.sides * s.strip <= MOST_TILE);
}

INLINE void add_column_pair(shape s, int k, const number *a, const number *x, vec sum[MOST_TILE][MOST_STRIP]) {
    add_column(s, k, a, x, sum);
    add_column(s, k + 1, a, x, sum + s.sides);
}

/* y = start + sign times the sum of count blocks times as many nodes, or that sum alone without a start. The nodes lie
 * one after another, and up to two more may be given apart. */
INLINE void blocks_times_nodes(shape s, number sign, const number *start, const number *blocks, int count,
                               const number *nodes, const number *then, const number *last, number *y) {
    for (int row = 0; row < s.height; row += s.strip * LANES) {
        vec sum[MOST_TILE][MOST_STRIP];
        const number *a = blocks + row;
        UNROLL for (int j = 0; j < s.sides * (1 + is_paired(s)); j++) {
            UNROLL for (int v = 0; v < s.strip; v++) {
                sum[j][v] = splat(0);
            }
        }
        for (int n = 0; n < count + (then != NULL) + (last != NULL); n++, a += s.size * s.rows) {
            const number *x = n < count ? nodes + n * s.rows : n == count ? then : last;
            if (is_paired(s)) {
                EACH_COLUMN(s, 2, add_column_pair, a, x, sum)
            } else {
                /* With two columns to a turn, GCC runs out of AVX2's registers and keeps sums in memory. */
                EACH_COLUMN(s, 1, add_column, a, x, sum)
            }
        }
        UNROLL for (int j = 0; j < s.sides; j++) {
            UNROLL for (int v = 0; v < s.strip; v++) {
                size_t at = j * s.apart + row + v * LANES;
                vec total = is_paired(s) ? plus(sum[j][v], sum[s.sides + j][v]) : sum[j][v];
                store(y + at, start ? multiply_add(total, splat(sign), load(start + at)) : total);
            }
        }
    }
}

/* The inner nodes are taken slot by slot over all cells, so that the processor overlaps independent products. */
INLINE void substitute(shape s, int cells, int degree, const number *factors, number *x, number *rest) {
    const size_t block = (size_t)s.size * s.rows, block_row = (degree + 1) * block, length = (degree + 1) * block_row;
    const size_t span = (size_t)degree * s.rows;
    s.cell_length = length;
    for (int slot = 0; slot < degree - 1; slot++) {
        for (int cell = 0; cell < cells; cell++) {
            const number *row = factors + cell * length + slot * block_row;
            number *inner = x + cell * span + s.rows, *own = inner + slot * s.rows;
            blocks_times_nodes(s, -1, own, row, slot, inner, NULL, NULL, rest);
            blocks_times_nodes(s, 1, NULL, row + slot * block, 1, rest, NULL, NULL, own);
        }
    }
    for (int cell = 0; cell < cells; cell++) {
        const number *row = factors + cell * length + (degree - 1) * block_row;
        number *left = x + cell * span, *right = left + span;
        blocks_times_nodes(s, -1, left, row, degree - 1, left + s.rows, NULL, NULL, rest);
        blocks_times_nodes(s, 1, NULL, row + (degree - 1) * block, 1, rest, NULL, NULL, left);
        blocks_times_nodes(s, -1, right, row + block_row, degree - 1, left + s.rows, left, NULL, right);
    }
    for (int j = 0; j < s.sides; j++) {
        memcpy(rest + j * s.apart, x + j * s.apart + cells * span, s.rows * sizeof *x);
    }
    blocks_times_nodes(s, 1, NULL, factors + cells * length - block, 1, rest, NULL, NULL, x + cells * span);
    for (int cell = cells - 1; cell >= 0; cell--) {
        number *left = x + cell * span;
        const number *to_right = factors + cell * length + degree * block_row - block;
        blocks_times_nodes(s, 1, left, to_right, 1, left + span, NULL, NULL, left);
    }
    for (int slot = degree - 2; slot >= 0; slot--) {
        for (int cell = 0; cell < cells; cell++) {
            const number *later = factors + cell * length + slot * block_row + (slot + 1) * block;
            number *left = x + cell * span, *own = left + (slot + 1) * s.rows;
            blocks_times_nodes(s, 1, own, later, degree - 2 - slot, own + s.rows, left, left + span, own);
        }
    }
}
