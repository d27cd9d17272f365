#include "hestonlu.h"
#include "kernels.h"

static int is_valid(const hn_cells *shape) {
    return shape->cells > 0 && shape->degree > 1 && shape->size > 0 && shape->size % 2 == 0;
}

int hn_factor_cells(const hn_cells *shape, double *values, double *work) {
    const hn_kernels *kernels = hn_select_kernels(shape->isa);
    if (kernels == NULL || !is_valid(shape)) {
        return HN_BAD_ARGUMENT;
    }
    kernels->factor_cells(shape->cells, shape->degree, shape->size, values, work);
    return HN_OK;
}

void hn_solve_cells(const hn_cells *shape, const double *factors, int count, int apart, double *vectors, double *work) {
    hn_select_kernels(shape->isa)
        ->solve_cells(shape->cells, shape->degree, shape->size, factors, count, (size_t)apart, vectors, work);
}

int hn_round_cells(const hn_cells *shape, const double *factors, float *rounded) {
    const hn_single_kernels *kernels = hn_select_single_kernels(shape->isa);
    if (kernels == NULL || !is_valid(shape)) {
        return HN_BAD_ARGUMENT;
    }
    kernels->round_cells(shape->cells, shape->degree, shape->size, factors, rounded);
    return HN_OK;
}

void hn_solve_rounded_cells(const hn_cells *shape, const float *rounded, int count, int apart, double *vectors,
                            float *work) {
    hn_select_single_kernels(shape->isa)
        ->solve_cells(shape->cells, shape->degree, shape->size, rounded, count, (size_t)apart, vectors, work);
}
