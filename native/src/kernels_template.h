/* The kernels, written once over the vector operations that the including file defines. Tile sizes are constants at
 * each call, so the loops over a tile unroll and its sums stay in registers. */
#include "inlining.h"
#include "kernels.h"

#include <math.h>
#include <string.h>

#define PREFETCH(address) FETCH((const char *)(address) + PREFETCH_BYTES)

enum {
    TILE_VECTORS = 3,
    DEPTH = 160,        /* a tile's rows of A stay in the L1 cache */
    COLUMN_VECTORS = 8, /* the tallest matrix-vector product done in registers */
    PANEL = 8,          /* pivots eliminated between two matrix products */
    SWEPT_COLUMNS = 4,
    ROW_VECTORS = 4,       /* a tile of interleaved right-hand sides is so many vectors wide, */
    TILE_ROWS = 3,         /* and so many rows high */
    PREFETCH_BYTES = 4096, /* the factors are one stream, which short products read too fitfully for the hardware */
};

INLINE int smaller(int a, int b) {
    return a < b ? a : b;
}

INLINE int vectors_in(int rows) {
    return (rows + LANES - 1) / LANES;
}

INLINE mask last_lanes(int rows) {
    return first_lanes(rows - (vectors_in(rows) - 1) * LANES);
}

/* Vector i of a column that is `vectors` long. */
INLINE vec load_part(const double *column, int i, int vectors, mask tail) {
    return i + 1 < vectors ? load(column + i * LANES) : load_masked(column + i * LANES, tail);
}

INLINE void finish(hn_mode mode, double *column, int i, int vectors, mask tail, vec sum) {
    vec old = mode == HN_SUBTRACT ? load_part(column, i, vectors, tail) : splat(0);
    vec result = multiply_add(splat(mode == HN_SET ? 1 : -1), sum, old);
    if (i + 1 < vectors) {
        store(column + i * LANES, result);
    } else {
        store_masked(column + i * LANES, tail, result);
    }
}

INLINE void tile(int vectors, int columns, hn_mode mode, mask tail, int k, const double *a, size_t lda, const double *b,
                 size_t ldb, double *c, size_t ldc) {
    vec sums[TILE_COLUMNS][TILE_VECTORS];
    UNROLL for (int j = 0; j < columns; j++) {
        UNROLL for (int i = 0; i < vectors; i++) {
            sums[j][i] = splat(0);
        }
    }
    for (int p = 0; p < k; p++) {
        vec left[TILE_VECTORS];
        UNROLL for (int i = 0; i < vectors; i++) {
            left[i] = load_part(a + p * lda, i, vectors, tail);
        }
        UNROLL for (int j = 0; j < columns; j++) {
            vec right = splat(b[p + j * ldb]);
            UNROLL for (int i = 0; i < vectors; i++) {
                sums[j][i] = multiply_add(left[i], right, sums[j][i]);
            }
        }
    }
    UNROLL for (int j = 0; j < columns; j++) {
        UNROLL for (int i = 0; i < vectors; i++) {
            finish(mode, c + j * ldc, i, vectors, tail, sums[j][i]);
        }
    }
}

INLINE void tile_row(int vectors, hn_mode mode, mask tail, int n, int k, const double *a, size_t lda, const double *b,
                     size_t ldb, double *c, size_t ldc) {
    int j = 0;
    for (; j + TILE_COLUMNS <= n; j += TILE_COLUMNS) {
        tile(vectors, TILE_COLUMNS, mode, tail, k, a, lda, b + j * ldb, ldb, c + j * ldc, ldc);
    }
    UNROLL for (int columns = 1; columns < TILE_COLUMNS; columns++) {
        if (n - j == columns) {
            tile(vectors, columns, mode, tail, k, a, lda, b + j * ldb, ldb, c + j * ldc, ldc);
        }
    }
}

/* A short matrix times a vector. Even and odd columns sum apart, to hide the latency of the additions. */
INLINE void short_product(int vectors, hn_mode mode, mask tail, int k, const double *a, size_t lda, const double *x,
                          double *y) {
    vec even[COLUMN_VECTORS], odd[COLUMN_VECTORS];
    UNROLL for (int i = 0; i < vectors; i++) {
        even[i] = odd[i] = splat(0);
    }
    int p = 0;
    for (; vectors <= COLUMN_VECTORS / 2 && p + 1 < k; p += 2) {
        UNROLL for (int i = 0; i < vectors; i++) {
            PREFETCH(a + p * lda + i * LANES);
            even[i] = multiply_add(load_part(a + p * lda, i, vectors, tail), splat(x[p]), even[i]);
            PREFETCH(a + (p + 1) * lda + i * LANES);
            odd[i] = multiply_add(load_part(a + (p + 1) * lda, i, vectors, tail), splat(x[p + 1]), odd[i]);
        }
    }
    for (; p < k; p++) {
        UNROLL for (int i = 0; i < vectors; i++) {
            PREFETCH(a + p * lda + i * LANES);
            even[i] = multiply_add(load_part(a + p * lda, i, vectors, tail), splat(x[p]), even[i]);
        }
    }
    UNROLL for (int i = 0; i < vectors; i++) {
        finish(mode, y, i, vectors, tail, multiply_add(splat(1), odd[i], even[i]));
    }
}

/* y += sign A x for a few columns of a tall matrix, which is read in memory order. */
INLINE void sweep(int columns, double sign, int m, const double *a, size_t lda, const double *x, double *y) {
    vec factors[SWEPT_COLUMNS];
    UNROLL for (int j = 0; j < columns; j++) {
        factors[j] = splat(sign * x[j]);
    }
    int i = 0;
    for (; i + LANES <= m; i += LANES) {
        vec sum = load(y + i);
        UNROLL for (int j = 0; j < columns; j++) {
            PREFETCH(a + i + (j + SWEPT_COLUMNS) * lda);
            sum = multiply_add(load(a + i + j * lda), factors[j], sum);
        }
        store(y + i, sum);
    }
    if (i < m) {
        mask tail = first_lanes(m - i);
        vec sum = load_masked(y + i, tail);
        UNROLL for (int j = 0; j < columns; j++) {
            sum = multiply_add(load_masked(a + i + j * lda, tail), factors[j], sum);
        }
        store_masked(y + i, tail, sum);
    }
}

static void multiply_vector(hn_mode mode, int m, int k, const double *a, size_t lda, const double *x, double *y) {
    UNROLL for (int vectors = 1; vectors <= COLUMN_VECTORS; vectors++) {
        if (vectors_in(m) == vectors) {
            short_product(vectors, mode, last_lanes(m), k, a, lda, x, y);
            return;
        }
    }
    if (mode != HN_SUBTRACT) {
        memset(y, 0, (size_t)m * sizeof *y);
    }
    double sign = mode == HN_SET ? 1 : -1;
    int p = 0;
    for (; p + SWEPT_COLUMNS <= k; p += SWEPT_COLUMNS) {
        sweep(SWEPT_COLUMNS, sign, m, a + p * lda, lda, x + p, y);
    }
    for (; p < k; p++) {
        sweep(1, sign, m, a + p * lda, lda, x + p, y);
    }
}

static void multiply(hn_mode mode, int m, int n, int k, const double *a, size_t lda, const double *b, size_t ldb,
                     double *c, size_t ldc) {
    if (n == 1) {
        multiply_vector(mode, m, k, a, lda, b, c);
        return;
    }
    /* Later slices of the depth can only subtract, so a plain product is done in one. */
    int depth = mode == HN_SET ? k : DEPTH;
    for (int p = 0; p < k; p += depth, mode = HN_SUBTRACT) {
        for (int i = 0, rows = 0; i < m; i += rows) {
            /* Four vectors go as two and two: a tile of one leaves the multipliers idle. */
            rows = vectors_in(m - i) == TILE_VECTORS + 1 ? 2 * LANES : smaller(m - i, TILE_VECTORS * LANES);
            UNROLL for (int vectors = 1; vectors <= TILE_VECTORS; vectors++) {
                if (vectors_in(rows) == vectors) {
                    tile_row(vectors, mode, last_lanes(rows), n, smaller(depth, k - p), a + i + p * lda, lda, b + p,
                             ldb, c + i, ldc);
                }
            }
        }
    }
}

INLINE void row_tile(int vectors, int rows, hn_mode mode, size_t count, int k, const double *a, size_t lda,
                     const double *x, double *y) {
    vec sums[TILE_ROWS][ROW_VECTORS];
    UNROLL for (int i = 0; i < rows; i++) {
        UNROLL for (int j = 0; j < vectors; j++) {
            sums[i][j] = splat(0);
        }
    }
    for (int p = 0; p < k; p++, a += lda, x += count) {
        PREFETCH(a);
        UNROLL for (int j = 0; j < vectors; j++) {
            vec sides = load(x + j * LANES);
            UNROLL for (int i = 0; i < rows; i++) {
                sums[i][j] = multiply_add(splat(a[i]), sides, sums[i][j]);
            }
        }
    }
    vec sign = splat(mode == HN_SET ? 1 : -1);
    UNROLL for (int i = 0; i < rows; i++) {
        UNROLL for (int j = 0; j < vectors; j++) {
            double *target = y + i * count + j * LANES;
            store(target, multiply_add(sign, sums[i][j], mode == HN_SUBTRACT ? load(target) : splat(0)));
        }
    }
}

INLINE void row_tiles(int vectors, hn_mode mode, int m, size_t count, int k, const double *a, size_t lda,
                      const double *x, double *y) {
    int i = 0;
    for (; i + TILE_ROWS <= m; i += TILE_ROWS) {
        row_tile(vectors, TILE_ROWS, mode, count, k, a + i, lda, x, y + i * count);
    }
    for (; i < m; i++) {
        row_tile(vectors, 1, mode, count, k, a + i, lda, x, y + i * count);
    }
}

static void multiply_rows(hn_mode mode, int m, int count, int k, const double *a, size_t lda, const double *x,
                          double *y) {
    for (int j = 0; j < count; j += ROW_VECTORS * LANES) {
        UNROLL for (int vectors = 1; vectors <= ROW_VECTORS; vectors++) {
            if (smaller((count - j) / LANES, ROW_VECTORS) == vectors) {
                row_tiles(vectors, mode, m, (size_t)count, k, a, lda, x + j, y + j);
            }
        }
    }
}

static void multiply_transposed(hn_mode mode, int m, int n, const double *a, const double *x, double *y) {
    int vectors = vectors_in(m);
    mask tail = last_lanes(m);
    for (int j = 0; j < n; j++, a += m) {
        vec sums = splat(0);
        for (int i = 0; i < vectors; i++) {
            sums = multiply_add(load_part(a, i, vectors, tail), load_part(x, i, vectors, tail), sums);
        }
        double lanes[LANES], sum = 0;
        store(lanes, sums);
        for (int i = 0; i < LANES; i++) {
            sum += lanes[i];
        }
        y[j] = (mode == HN_SUBTRACT ? y[j] : 0) + (mode == HN_SET ? sum : -sum);
    }
}

static void add(int m, int n, double scale, const double *a, size_t lda, double *b, size_t ldb) {
    /* Rows outermost: a load right after a masked store to a neighbouring column would stall. */
    vec factor = splat(scale);
    int whole = m / LANES * LANES;
    for (int j = 0; whole > 0 && j < n; j++) {
        for (int i = 0; i < whole; i += LANES) {
            store(b + i + j * ldb, multiply_add(load(a + i + j * lda), factor, load(b + i + j * ldb)));
        }
    }
    for (int j = 0; whole < m && j < n; j++) {
        mask tail = first_lanes(m - whole);
        double *target = b + whole + j * ldb;
        store_masked(target, tail,
                     multiply_add(load_masked(a + whole + j * lda, tail), factor, load_masked(target, tail)));
    }
}

static void add_bounded_product(int n, const double *a, const double *x, double *y, double *bound) {
    for (int i = 0; i < n; i += LANES) {
        mask rows = first_lanes(smaller(n - i, LANES));
        vec sum = load_masked(y + i, rows), size = load_masked(bound + i, rows);
        for (int j = 0; j < n; j++) {
            vec column = load_masked(a + i + j * n, rows);
            sum = multiply_add(column, splat(x[j]), sum);
            size = multiply_add(magnitude(column), splat(fabs(x[j])), size);
        }
        store_masked(y + i, rows, sum);
        store_masked(bound + i, rows, size);
    }
}

/* Gauss-Jordan on a PANEL by PANEL matrix, of which the leading width by width part counts. */
static int invert_panel(int width, double *a) {
    for (int k = 0; k < width; k++) {
        double inverse = 1 / a[k + k * PANEL];
        if (!isfinite(inverse) || inverse == 0) {
            return 0;
        }
        /* Row k is scaled and the others are eliminated by one update, column += multipliers column[k], in which row
         * k starts from zero. The zeroing is a product so that every store is a whole vector. */
        static const double keep[2 * PANEL - 1] = {1, 1, 1, 1, 1, 1, 1, 0, 1, 1, 1, 1, 1, 1, 1};
        vec others[PANEL / LANES], multipliers[PANEL / LANES];
        UNROLL for (int i = 0; i < PANEL / LANES; i++) {
            others[i] = load(keep + PANEL - 1 - k + i * LANES);
            vec own = multiply_add(others[i], splat(-inverse), splat(inverse));
            vec column = multiply_add(load(a + k * PANEL + i * LANES), others[i], splat(0));
            multipliers[i] = multiply_add(column, splat(-inverse), own);
        }
        for (int j = 0; j < width; j++) {
            vec head = splat(a[k + j * PANEL]);
            UNROLL for (int i = 0; i < PANEL / LANES; i++) {
                double *column = a + j * PANEL + i * LANES;
                vec kept = multiply_add(load(column), others[i], splat(0));
                store(column, j == k ? multipliers[i] : multiply_add(multipliers[i], head, kept));
            }
        }
    }
    return 1;
}

/* Blocked Gauss-Jordan. With P the pivot block, R its rows and C its columns: A -= C inv(P) R, then R = inv(P) R,
 * C = -C inv(P) and P = inv(P). */
static int invert(int n, double *a, double *scratch) {
    double *rows = scratch, *columns = scratch + (size_t)PANEL * n;
    size_t lda = (size_t)n;
    for (int k = 0; k < n; k += PANEL) {
        int width = smaller(PANEL, n - k);
        double pivot[PANEL * PANEL] = {0};
        double *panel = a + k * lda;
        add(width, width, 1, panel + k, lda, pivot, PANEL);
        if (!invert_panel(width, pivot)) {
            return 0;
        }
        memcpy(columns, panel, width * lda * sizeof *a);
        memset(panel, 0, width * lda * sizeof *a);
        for (int j = 0; j < width; j++) {
            panel[k + j + j * lda] = 1;
        }
        multiply(HN_SET, width, n, width, pivot, PANEL, a + k, lda, rows, PANEL);
        multiply(HN_SUBTRACT, n, n, width, columns, lda, rows, PANEL, a, lda);
        for (int i = 0; i < width; i += LANES) {
            mask lanes = first_lanes(smaller(width - i, LANES));
            for (int j = 0; j < n; j++) {
                store_masked(a + k + i + j * lda, lanes, load_masked(rows + i + j * PANEL, lanes));
            }
        }
    }
    return 1;
}

#include "cells_shapes.h"

const hn_kernels KERNELS = {multiply, multiply_rows, multiply_transposed, add, add_bounded_product,
                            invert,   factor_cells,  solve_many_cells};
