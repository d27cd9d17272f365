/* The numeric phase: assemble each front from the matrix and its children, and eliminate its pivots. */
#include "plan.h"

#include <string.h>

/* The quadrants of a front lie apart, each without padding, so that F11 and F21 are built where they will stay. */
typedef struct {
    double *quadrant[2][2];
    size_t height[2];
    int pivots, block;
} front_view;

/* Adds scale A at block (row, column) of the front; A lies within one quadrant. */
static void add_at(const hn_kernels *kernels, const front_view *view, int row, int column, int rows, int columns,
                   double scale, const double *a, size_t lda) {
    int low = row >= view->pivots, right = column >= view->pivots;
    size_t i = (size_t)(row - low * view->pivots) * view->block,
           j = (size_t)(column - right * view->pivots) * view->block;
    kernels->add(rows * view->block, columns * view->block, scale, a, lda,
                 view->quadrant[low][right] + i + j * view->height[low], view->height[low]);
}

/* Adds the children's updates to F22 alone, or to the other three quadrants. */
static void add_children(const hn_plan *plan, const hn_front *front, const front_view *view, int to_f22,
                         const double *work) {
    size_t block = (size_t)plan->block;
    for (int c = front->child; c >= 0; c = plan->fronts[c].sibling) {
        const hn_front *child = &plan->fronts[c];
        const hn_run *runs = plan->runs + child->parent_run, *end = runs + child->parent_runs;
        size_t height = child->border * block;
        for (const hn_run *columns = runs; columns < end; columns++) {
            for (const hn_run *rows = runs; rows < end; rows++) {
                if ((rows->to >= front->pivots && columns->to >= front->pivots) == to_f22) {
                    add_at(plan->kernels, view, rows->to, columns->to, rows->length, columns->length, 1,
                           work + child->update + (rows->at + columns->at * height) * block, height);
                }
            }
        }
    }
}

int hn_factor(const hn_plan *plan, int part, const double *values, double shift, double scale, double *factors,
              double *work) {
    if (part < 0 || part >= plan->sizes.parts) {
        return HN_BAD_ARGUMENT;
    }
    const hn_kernels *kernels = plan->kernels;
    size_t block = (size_t)plan->block;
    for (int f = 0; f < plan->front_count; f++) {
        const hn_front *front = &plan->fronts[f];
        if (front->part != part) {
            continue;
        }
        size_t k = front->pivots * block, m = front->border * block;
        double *f11 = factors + front->lower, *f21 = f11 + k * k, *w = factors + front->upper;
        double *f12 = work + plan->scratch[part], *f22 = work + front->update;
        front_view view = {{{f11, f12}, {f21, f22}}, {k, m}, front->pivots, plan->block};

        memset(f11, 0, k * (k + m) * sizeof *f11);
        memset(f12, 0, k * m * sizeof *f12);
        for (size_t i = 0; i < k; i++) {
            f11[i + i * k] = shift;
        }
        for (int e = plan->entry_start[f]; e < plan->entry_start[f + 1]; e++) {
            const hn_entry *entry = &plan->entries[e];
            add_at(kernels, &view, entry->row, entry->column, 1, 1, scale, values + entry->slot * block * block, block);
        }
        add_children(plan, front, &view, 0, work);

        if (!kernels->invert((int)k, f11, f12 + k * m)) {
            return HN_BAD_PIVOT;
        }
        if (m > 0) {
            kernels->multiply(HN_SET, (int)k, (int)m, (int)k, f11, k, f12, k, w, k);
            kernels->multiply(HN_SET_NEGATED, (int)m, (int)m, (int)k, f21, m, w, k, f22, m);
            add_children(plan, front, &view, 1, work);
        }
    }
    return HN_OK;
}
