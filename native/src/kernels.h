/* Dense kernels, compiled once for each instruction set from kernels_template.h. */
#ifndef HN_KERNELS_H
#define HN_KERNELS_H

#include <stddef.h>

/* What a product does to its target. */
typedef enum { HN_SET, HN_SET_NEGATED, HN_SUBTRACT } hn_mode;

typedef struct {
    /* C (m by n) from A (m by k) times B (k by n). */
    void (*multiply)(hn_mode mode, int m, int n, int k, const double *a, size_t lda, const double *b, size_t ldb,
                     double *c, size_t ldc);
    /* Y (m rows) from A (m by k) times X (k rows). A row of X or Y is count numbers together, a multiple of 8. */
    void (*multiply_rows)(hn_mode mode, int m, int count, int k, const double *a, size_t lda, const double *x,
                          double *y);
    /* y from the transpose of A (m by n, without padding) times x. */
    void (*multiply_transposed)(hn_mode mode, int m, int n, const double *a, const double *x, double *y);
    /* B += scale A, both m by n. */
    void (*add)(int m, int n, double scale, const double *a, size_t lda, double *b, size_t ldb);
    /* y += A x and bound += |A| |x|, for A of n by n. */
    void (*add_bounded_product)(int n, const double *a, const double *x, double *y, double *bound);
    /* Inverts A (n by n, without padding) in place with 16 n doubles of scratch. Returns 0 at a bad pivot. */
    int (*invert)(int n, double *a, double *scratch);
    /* See hn_factor_cells and hn_solve_cells. */
    void (*factor_cells)(int cells, int degree, int size, double *values, double *scratch);
    void (*solve_cells)(int cells, int degree, int size, const double *factors, int count, size_t apart,
                        double *vectors, double *scratch);
} hn_kernels;

extern const hn_kernels hn_kernels_portable, hn_kernels_avx2, hn_kernels_avx512;

/* NULL if the processor or the build lacks the instruction set. */
const hn_kernels *hn_select_kernels(int isa);

/* See hn_round_cells and hn_solve_rounded_cells. */
typedef struct {
    void (*round_cells)(int cells, int degree, int size, const double *factors, float *rounded);
    void (*solve_cells)(int cells, int degree, int size, const float *factors, int count, size_t apart, double *vectors,
                        float *scratch);
} hn_single_kernels;

extern const hn_single_kernels hn_single_avx2, hn_single_avx512;

/* NULL if the instruction set has none. */
const hn_single_kernels *hn_select_single_kernels(int isa);

#endif
