/* Solves with the factors, and the residual check. */
#include "plan.h"

#include <math.h>
#include <string.h>

/* Right-hand sides in elimination order: y before a front's pivots are solved, x after. The parts' copies of the shared
 * rows follow y. Interleaved sides are too large for the cache to hold twice, so their x overwrites y. */
typedef struct {
    double *y, *x, *border;
    size_t width; /* of one block row, with all its right-hand sides */
    int count;
} vectors_view;

/* The block of linear elements. Their runs are mostly so short that a call costs more than the work. */
enum { SMALL_BLOCK = 3 };

static vectors_view view_of(const hn_plan *plan, int part, int count, double *work) {
    size_t width = (size_t)plan->block * count;
    double *spare = work + (plan->rows + (size_t)(plan->sizes.parts - 1) * plan->shared_rows) * width;
    double *border = spare + (plan->rows + 2 * (size_t)part * plan->widest) * width;
    return (vectors_view){work, count == 1 ? spare : work, border, width, count};
}

static inline void copy_blocks(double *to, const double *from, int blocks, size_t width) {
    if (width != SMALL_BLOCK) {
        memcpy(to, from, blocks * width * sizeof *to);
        return;
    }
    for (int i = 0; i < SMALL_BLOCK * blocks; i += SMALL_BLOCK) {
        memcpy(to + i, from + i, SMALL_BLOCK * sizeof *to);
    }
}

static void take_in(const hn_plan *plan, int first, int end, const vectors_view *v, const double *vectors) {
    for (int k = first; k < end; k++) {
        copy_blocks(v->y + k * v->width, vectors + plan->order[k] * v->width, 1, v->width);
    }
}

static void hand_out(const hn_plan *plan, int first, int end, const vectors_view *v, double *vectors) {
    for (int k = first; k < end; k++) {
        copy_blocks(vectors + plan->order[k] * v->width, v->x + k * v->width, 1, v->width);
    }
}

/* A (m by k, without padding) times the right-hand sides. */
static inline void apply(const hn_plan *plan, hn_mode mode, int m, int k, const double *a, int count, const double *x,
                         double *y) {
    if (count == 1) {
        plan->kernels->multiply(mode, m, 1, k, a, (size_t)m, x, (size_t)k, y, (size_t)m);
    } else {
        plan->kernels->multiply_rows(mode, m, count, k, a, (size_t)m, x, y);
    }
}

/* For one right-hand side. */
static void subtract_border(const hn_plan *plan, const hn_front *front, const vectors_view *v, int diverted) {
    for (int r = front->solve_run; r < front->solve_run + front->solve_runs; r++) {
        const hn_run *run = &plan->runs[r];
        const double *from = v->border + run->at * v->width;
        double *to = v->y + (diverted ? run->sum : run->to) * v->width;
        if (v->width != SMALL_BLOCK) {
            plan->kernels->add(run->length * plan->block, 1, -1, from, 0, to, 0);
            continue;
        }
        for (const double *end = to + run->length * v->width; to < end; to += SMALL_BLOCK, from += SMALL_BLOCK) {
            double first = to[0] - from[0], second = to[1] - from[1], third = to[2] - from[2];
            to[0] = first;
            to[1] = second;
            to[2] = third;
        }
    }
}

static void gather_border(const hn_plan *plan, const hn_front *front, const vectors_view *v) {
    for (int r = front->solve_run; r < front->solve_run + front->solve_runs; r++) {
        const hn_run *run = &plan->runs[r];
        copy_blocks(v->border + run->at * v->width, v->x + run->to * v->width, run->length, v->width);
    }
}

/* x1 = inv(F11) y1 and y2 -= F21 x1. */
static void sweep_forwards(const hn_plan *plan, const hn_front *front, const double *factors, const vectors_view *v) {
    int k = front->pivots * plan->block, m = front->border * plan->block;
    const double *inverse = factors + front->lower, *below = inverse + (size_t)k * k;
    double *own = v->x + front->first * v->width;
    const double *given = v->y + front->first * v->width;
    if (given == own) {
        given = memcpy(v->border, given, front->pivots * v->width * sizeof *given);
    }
    apply(plan, HN_SET, k, k, inverse, v->count, given, own);
    if (v->count == 1 && m > 0) {
        apply(plan, HN_SET, m, k, below, 1, own, v->border);
        subtract_border(plan, front, v, 1);
        return;
    }
    for (int r = front->solve_run; r < front->solve_run + front->solve_runs; r++) {
        const hn_run *run = &plan->runs[r];
        plan->kernels->multiply_rows(HN_SUBTRACT, run->length * plan->block, v->count, k, below + run->at * plan->block,
                                     (size_t)m, own, v->y + run->sum * v->width);
    }
}

/* x1 -= W x2. */
static void sweep_backwards(const hn_plan *plan, const hn_front *front, const double *factors, const vectors_view *v) {
    if (front->border > 0) {
        gather_border(plan, front, v);
        apply(plan, HN_SUBTRACT, front->pivots * plan->block, front->border * plan->block, factors + front->upper,
              v->count, v->border, v->x + front->first * v->width);
    }
}

/* The last part's rows start from the right-hand sides and all the other parts' updates. */
static void take_in_shared(const hn_plan *plan, const vectors_view *v, const double *vectors) {
    int last = (int)plan->sizes.parts - 1;
    const double *copies = v->y + plan->rows * v->width;
    for (const hn_front *front = plan->fronts; front < plan->fronts + plan->front_count; front++) {
        if (front->part == last) {
            take_in(plan, front->first, front->first + front->pivots, v, vectors);
            for (int part = 0; part < last; part++) {
                plan->kernels->add(front->pivots * (int)v->width, 1, 1, copies + part * v->width * plan->shared_rows, 0,
                                   v->y + front->first * v->width, 0);
            }
            copies += front->pivots * v->width;
        }
    }
}

void hn_sweep(const hn_plan *plan, const double *factors, int part, int backwards, int count, double *vectors,
              double *work) {
    vectors_view v = view_of(plan, part, count, work);
    const hn_front *first = plan->fronts + plan->first_front[part], *last = plan->fronts + plan->last_front[part];
    if (backwards) {
        for (const hn_front *front = last + 1; front-- > first;) {
            if (front->part == part) {
                sweep_backwards(plan, front, factors, &v);
                hand_out(plan, front->first, front->first + front->pivots, &v, vectors);
            }
        }
        return;
    }
    if (part == plan->sizes.parts - 1) {
        take_in_shared(plan, &v, vectors);
    } else {
        size_t shared = plan->shared_rows * v.width;
        memset(v.y + plan->rows * v.width + part * shared, 0, shared * sizeof *v.y);
        take_in(plan, first->first, last->first + last->pivots, &v, vectors);
    }
    for (const hn_front *front = first; front <= last; front++) {
        if (front->part == part) {
            sweep_forwards(plan, front, factors, &v);
        }
    }
}

static void solve_plain(const hn_plan *plan, const double *factors, double *vector, double *work) {
    for (int part = 0; part < plan->sizes.parts; part++) {
        hn_sweep(plan, factors, part, 0, 1, vector, work);
    }
    for (int part = (int)plan->sizes.parts - 1; part >= 0; part--) {
        hn_sweep(plan, factors, part, 1, 1, vector, work);
    }
}

/* Forwards y2 -= W' y1; backwards x1 = inv(F11)' (y1 - F21' x2). */
static void solve_transposed(const hn_plan *plan, const double *factors, double *vector, double *work) {
    const hn_kernels *kernels = plan->kernels;
    vectors_view v = view_of(plan, 0, 1, work);
    take_in(plan, 0, plan->rows, &v, vector);
    for (const hn_front *front = plan->fronts; front < plan->fronts + plan->front_count; front++) {
        kernels->multiply_transposed(HN_SET, front->pivots * plan->block, front->border * plan->block,
                                     factors + front->upper, v.y + front->first * plan->block, v.border);
        subtract_border(plan, front, &v, 0);
    }
    for (int f = plan->front_count - 1; f >= 0; f--) {
        const hn_front *front = &plan->fronts[f];
        int k = front->pivots * plan->block, m = front->border * plan->block, at = front->first * plan->block;
        if (m > 0) {
            gather_border(plan, front, &v);
            kernels->multiply_transposed(HN_SUBTRACT, m, k, factors + front->lower + (size_t)k * k, v.border, v.y + at);
        }
        kernels->multiply_transposed(HN_SET, k, k, factors + front->lower, v.y + at, v.x + at);
    }
    hand_out(plan, 0, plan->rows, &v, vector);
}

void hn_solve(const hn_plan *plan, const double *factors, int transposed, int count, double *vectors, double *work) {
    size_t size = (size_t)plan->rows * plan->block;
    for (int j = 0; j < count; j++) {
        (transposed ? solve_transposed : solve_plain)(plan, factors, vectors + j * size, work);
    }
}

/* Values from 1/2 to 3/2 in no pattern that a grid could share. */
static double test_value(size_t i) {
    return 0.5 + (double)(((uint32_t)i * 2654435761U) >> 8U) / (1U << 24U);
}

/* product = A x and bound = |A| |x| on one block row. */
static void multiply_row(const hn_plan *plan, const double *values, int row, const double *x, double *product,
                         double *bound) {
    size_t block = (size_t)plan->block;
    memset(product, 0, block * sizeof *product);
    memset(bound, 0, block * sizeof *bound);
    for (int slot = plan->row_start[row]; slot < plan->row_start[row + 1]; slot++) {
        plan->kernels->add_bounded_product(plan->block, values + slot * block * block, x + plan->columns[slot] * block,
                                           product, bound);
    }
}

double hn_backward_error(const hn_plan *plan, const double *values, double shift, double scale, const double *factors,
                         double *work) {
    size_t block = (size_t)plan->block, size = plan->rows * block;
    double *x = work + plan->sizes.solve_work, *product = work, *bound = work + block, worst = 0;
    for (size_t i = 0; i < size; i++) {
        x[i] = test_value(i);
    }
    hn_solve(plan, factors, 0, 1, x, work);
    for (int row = 0; row < plan->rows; row++) {
        multiply_row(plan, values, row, x, product, bound);
        for (size_t i = 0; i < block; i++) {
            double own = shift * x[row * block + i], b = test_value(row * block + i);
            double error = fabs(own + scale * product[i] - b) / (fabs(own) + fabs(scale) * bound[i] + b);
            if (!isfinite(error)) {
                return INFINITY;
            }
            worst = error > worst ? error : worst;
        }
    }
    return worst;
}
