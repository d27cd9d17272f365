/* A block-sparse multifrontal LU for discontinuous Galerkin matrices, and a block LU for chains of cells.
 *
 * The library keeps no state. A plan is immutable and can be shared between threads; the caller owns the factors and
 * the workspace, so nothing is allocated after hn_analyze. All matrices are column-major. There is no pivoting: check
 * the status and hn_backward_error before trusting the factors. */
#ifndef HESTONLU_H
#define HESTONLU_H

#include <stdint.h>

#if defined(_WIN32) && defined(HN_BUILDING)
#define HN_API __declspec(dllexport)
#elif defined(_WIN32)
#define HN_API __declspec(dllimport)
#else
#define HN_API __attribute__((visibility("default")))
#endif

enum { HN_ABI_VERSION = 4 };
enum { HN_OK = 0, HN_BAD_PIVOT = 1, HN_NO_MEMORY = -1, HN_BAD_ARGUMENT = -2 };
enum { HN_PORTABLE = 0, HN_AVX2 = 1, HN_AVX512 = 2 };

typedef struct hn_plan hn_plan;

typedef struct {
    int64_t factors;     /* doubles that hold the factors */
    int64_t factor_work; /* doubles of workspace for hn_factor */
    int64_t solve_work;  /* doubles of workspace per interleaved right-hand side; hn_backward_error takes two */
    int64_t flops;       /* of one factorisation */
    int64_t parts;       /* see hn_factor */
} hn_sizes;

HN_API int hn_abi_version(void);

/* The widest instruction set that this processor and this build both have. */
HN_API int hn_best_isa(void);

/* Orders and analyses a symmetric pattern of square blocks, given by rows with its diagonal. grid_x and grid_y place
 * each block row on a grid, which guides nested dissection. */
HN_API int hn_analyze(int rows, int block, const int *row_start, const int *columns, const int *grid_x,
                      const int *grid_y, int isa, hn_plan **plan);
HN_API void hn_free(hn_plan *plan);
HN_API void hn_get_sizes(const hn_plan *plan, hn_sizes *sizes);

/* Factors one part of shift I + scale A, where values holds A's blocks in the pattern's order. Every part but the last
 * is an independent subtree, so those may run at the same time; the last must follow them all. */
HN_API int hn_factor(const hn_plan *plan, int part, const double *values, double shift, double scale, double *factors,
                     double *work);

/* Overwrites count right-hand sides, stored one after another, with their solutions. */
HN_API void hn_solve(const hn_plan *plan, const double *factors, int transposed, int count, double *vectors,
                     double *work);

/* One part's share of a solve in place, for 1 right-hand side or for a multiple of 8 that are interleaved: entry i of
 * side j lies at i count + j. All parts go forwards, ending with the last, and then backwards, starting with it. In
 * each direction the other parts may run at the same time, on the same workspace. */
HN_API void hn_sweep(const hn_plan *plan, const double *factors, int part, int backwards, int count, double *vectors,
                     double *work);

/* max |M x - b| / (|M| |x| + |b|) over the rows, for a test system; infinite if the solve is not finite. */
HN_API double hn_backward_error(const hn_plan *plan, const double *values, double shift, double scale,
                                const double *factors, double *work);

/* A chain of cells, each with degree + 1 nodes, of which neighbours share one. A node has size unknowns, an even
 * number, padded with zeros to a multiple of 8 in a vector and in a block's columns. */
typedef struct {
    int cells, degree, size, isa;
} hn_cells;

/* Factors in place the sum of the cells' matrices. Each is stored by rows of blocks, with its inner nodes first, then
 * its left end and its right. The workspace holds one block. A bad pivot shows as solutions that are not finite. */
HN_API int hn_factor_cells(const hn_cells *shape, double *values, double *work);

/* Overwrites count right-hand sides with their solutions. Their nodes run from left to right, and they start a
 * distance apart. The workspace is as long as they are together. */
HN_API void hn_solve_cells(const hn_cells *shape, const double *factors, int count, int apart, double *vectors,
                           double *work);

/* Copies those factors in single precision, which a solve reads twice as fast. The copy takes as many bytes as the
 * factors at most. HN_PORTABLE has no such solve, and gives HN_BAD_ARGUMENT. */
HN_API int hn_round_cells(const hn_cells *shape, const double *factors, float *rounded);

/* As hn_solve_cells with that copy, to about 7 digits. The workspace has as many bytes as 2 count + 2 vectors. */
HN_API void hn_solve_rounded_cells(const hn_cells *shape, const float *rounded, int count, int apart, double *vectors,
                                   float *work);

#endif
