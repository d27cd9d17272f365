/* The result of the symbolic phase. Counts are in blocks, offsets in doubles. */
#ifndef HN_PLAN_H
#define HN_PLAN_H

#include "hestonlu.h"
#include "kernels.h"

#include <stddef.h>

enum { HN_MOST_PARTS = 9 };

/* Neighbouring block rows of a front's border, from `at` onwards, that are neighbours from `to` onwards elsewhere. */
typedef struct {
    int at, to, length;
    int sum; /* where the forward sweep subtracts from them: at `to`, or in their part's copy of the last part's rows */
} hn_run;

/* A front [F11 F12; F21 F22] eliminates its pivots. It stores inv(F11), F21 and W = inv(F11) F12, which makes a solve
 * three plain products, and hands F22 - F21 W to its parent. */
typedef struct {
    int first, pivots;           /* the pivots, in elimination order */
    int border;                  /* how many later rows they touch */
    int parent, child, sibling;  /* fronts, or -1 */
    int part;                    /* see hn_factor */
    int solve_run, solve_runs;   /* the border in elimination order */
    int parent_run, parent_runs; /* the border among the parent's rows */
    size_t lower, upper;         /* in the factors: inv(F11) followed by F21; W */
    size_t update;               /* in the workspace */
} hn_front;

/* Where a block of the matrix lands in the front that takes it. */
typedef struct {
    int slot, row, column;
} hn_entry;

struct hn_plan {
    const hn_kernels *kernels;
    int rows, block, front_count;
    int widest;               /* the most blocks in any front */
    int *row_start, *columns; /* the caller's pattern */
    int *order;               /* order[k] is the block row eliminated k-th */
    hn_front *fronts;         /* children before parents */
    hn_run *runs;
    hn_entry *entries;
    int *entry_start; /* by front */
    int shared_rows;  /* the pivots of the last part */
    int first_front[HN_MOST_PARTS], last_front[HN_MOST_PARTS];
    size_t scratch[HN_MOST_PARTS];
    hn_sizes sizes;
};

/* Fills order with a fill-reducing permutation. */
int hn_order(int rows, const int *row_start, const int *columns, const int *grid_x, const int *grid_y, int *order);

#endif
