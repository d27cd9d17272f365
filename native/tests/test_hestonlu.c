/* Checks the LU through its C ABI against products formed here, on every instruction set that the machine has. */
#include "hestonlu.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SIDES = 3 };
static const double SHIFT = 1, SCALE = 0.5;

typedef struct {
    int passed, failed;
} tally;

/* A random, diagonally heavy matrix on the five-point graph of a grid. */
typedef struct {
    int rows, block, size;
    int *row_start, *columns, *x, *y;
    double *values;
} problem;

typedef struct {
    hn_plan *plan;
    double *factors, *work;
    int status;
} factored;

static void expect(tally *t, int holds, const char *what, const problem *p) {
    t->passed += holds;
    t->failed += !holds;
    if (!holds) {
        printf("FAILED: %s (%d rows of %d)\n", what, p->rows, p->block);
    }
}

/* Exactly as much as asked for, so that the sanitizer sees any overrun. */
static void *allocate(size_t count, size_t size) {
    void *memory = calloc(count ? count : 1, size);
    if (!memory) {
        abort();
    }
    return memory;
}

static double random_value(uint64_t *state) {
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (double)(*state >> 11U) / 9007199254740992.0 - 0.5;
}

static problem make_problem(int width, int height, int block) {
    size_t rows = (size_t)width * height, area = (size_t)block * block;
    problem p = {width * height,
                 block,
                 width * height * block,
                 allocate(rows + 1, sizeof(int)),
                 allocate(5 * rows, sizeof(int)),
                 allocate(rows, sizeof(int)),
                 allocate(rows, sizeof(int)),
                 allocate(5 * rows * area, sizeof(double))};
    uint64_t state = rows + area;
    for (int row = 0, slot = 0; row < p.rows; row++) {
        int x = p.x[row] = row % width, y = p.y[row] = row / width;
        int offsets[] = {-width, -1, 0, 1, width}, present[] = {y > 0, x > 0, 1, x + 1 < width, y + 1 < height};
        for (int n = 0; n < 5; n++) {
            for (size_t i = 0; present[n] && i < area; i++) {
                p.values[slot * area + i] =
                    random_value(&state) + (n == 2 && i % (block + 1) == 0 ? 2 * sqrt(block) : 0);
            }
            if (present[n]) {
                p.columns[slot++] = row + offsets[n];
            }
        }
        p.row_start[row + 1] = slot;
    }
    return p;
}

static void free_problem(const problem *p) {
    free(p->row_start);
    free(p->columns);
    free(p->x);
    free(p->y);
    free(p->values);
}

/* y += (SHIFT I + SCALE A) x, or the transpose. */
static void add_product(const problem *p, int transposed, const double *x, double *y) {
    for (int row = 0; row < p->rows; row++) {
        for (int slot = p->row_start[row]; slot < p->row_start[row + 1]; slot++) {
            for (int n = 0; n < p->block * p->block; n++) {
                int i = row * p->block + n % p->block, j = p->columns[slot] * p->block + n / p->block;
                double entry = SCALE * p->values[slot * p->block * p->block + n] + (i == j ? SHIFT : 0);
                y[transposed ? j : i] += entry * x[transposed ? i : j];
            }
        }
    }
}

static factored factor(const problem *p, int isa) {
    factored f = {0};
    hn_sizes sizes;
    if (hn_analyze(p->rows, p->block, p->row_start, p->columns, p->x, p->y, isa, &f.plan) != HN_OK) {
        abort();
    }
    hn_get_sizes(f.plan, &sizes);
    f.factors = allocate((size_t)sizes.factors, sizeof(double));
    f.work = allocate((size_t)sizes.solve_work * SIDES, sizeof(double));
    double *work = allocate((size_t)sizes.factor_work, sizeof(double));
    /* The second round refactors in place, with the independent parts in reverse. */
    for (int round = 0, last = (int)sizes.parts - 1; round < 2; round++) {
        f.status = HN_OK;
        for (int i = 0; i <= last && f.status == HN_OK; i++) {
            int part = round && i < last ? last - 1 - i : i;
            f.status = hn_factor(f.plan, part, p->values, round ? SHIFT : 7, SCALE, f.factors, work);
        }
    }
    free(work);
    return f;
}

static void free_factored(const factored *f) {
    hn_free(f->plan);
    free(f->factors);
    free(f->work);
}

static int agree(const double *a, const double *b, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (!(fabs(a[i] - b[i]) < 1e-11)) {
            return 0;
        }
    }
    return 1;
}

/* Side j is a multiple of one known vector's product. The independent parts go in reverse. */
static int solves_interleaved(const problem *p, const factored *f, const double *known) {
    enum { COUNT = 24 };
    hn_sizes sizes;
    hn_get_sizes(f->plan, &sizes);
    size_t size = (size_t)p->rows * p->block;
    double *b = allocate(size, sizeof(double)), *sides = allocate(size * COUNT, sizeof(double));
    double *expected = allocate(size * COUNT, sizeof(double));
    double *work = allocate((size_t)sizes.solve_work * COUNT, sizeof(double));
    add_product(p, 0, known, b);
    for (size_t i = 0; i < size * COUNT; i++) {
        sides[i] = b[i / COUNT] * (double)(i % COUNT + 1) / COUNT;
        expected[i] = known[i / COUNT] * (double)(i % COUNT + 1) / COUNT;
    }
    int last = (int)sizes.parts - 1;
    for (int i = 0; i <= last; i++) {
        hn_sweep(f->plan, f->factors, i < last ? last - 1 - i : last, 0, COUNT, sides, work);
    }
    for (int part = last; part >= 0; part--) {
        hn_sweep(f->plan, f->factors, part, 1, COUNT, sides, work);
    }
    int solved = agree(sides, expected, size * COUNT);
    free(b);
    free(sides);
    free(expected);
    free(work);
    return solved;
}

static void test_solves(tally *t, int width, int height, int block) {
    problem p = make_problem(width, height, block);
    size_t size = (size_t)p.size;
    double *known = allocate(size * SIDES, sizeof(double)), *b = allocate(size * SIDES, sizeof(double));
    uint64_t state = 1;
    for (size_t i = 0; i < size * SIDES; i++) {
        known[i] = random_value(&state);
    }
    factored portable = factor(&p, HN_PORTABLE);
    for (int isa = HN_PORTABLE; isa <= hn_best_isa(); isa++) {
        factored f = factor(&p, isa);
        hn_sizes sizes;
        hn_get_sizes(f.plan, &sizes);
        expect(t, f.status == HN_OK && agree(f.factors, portable.factors, (size_t)sizes.factors), "same factors", &p);
        expect(t, hn_backward_error(f.plan, p.values, SHIFT, SCALE, f.factors, f.work) < 1e-13, "small residual", &p);
        int solved = 1;
        for (int variant = 0; variant < 4; variant++) {
            int transposed = variant / 2, count = variant % 2 ? SIDES : 1;
            memset(b, 0, size * SIDES * sizeof *b);
            for (int j = 0; j < count; j++) {
                add_product(&p, transposed, known + j * size, b + j * size);
            }
            hn_solve(f.plan, f.factors, transposed, count, b, f.work);
            solved &= agree(b, known, count * size);
        }
        expect(t, solved, "plain and transposed solves recover known vectors", &p);
        expect(t, solves_interleaved(&p, &f, known), "interleaved solves recover known vectors", &p);
        free_factored(&f);
    }
    free_factored(&portable);
    free(known);
    free(b);
    free_problem(&p);
}

/* The matrix [pivot 1; 1 1] is regular, but needs a row exchange when the pivot is tiny. */
static void test_pivot_is_caught(tally *t, double pivot) {
    problem p = make_problem(1, 1, 2);
    double values[] = {(pivot - SHIFT) / SCALE, 0.7 / SCALE, 0.9 / SCALE, 0.3};
    memcpy(p.values, values, sizeof values);
    for (int isa = HN_PORTABLE; isa <= hn_best_isa(); isa++) {
        factored f = factor(&p, isa);
        expect(t,
               f.status == HN_BAD_PIVOT || hn_backward_error(f.plan, p.values, SHIFT, SCALE, f.factors, f.work) > 1e-6,
               "a bad pivot is caught", &p);
        free_factored(&f);
    }
    free_problem(&p);
}

static void test_bad_arguments(tally *t) {
    problem p = make_problem(3, 1, 2);
    hn_plan *plan = NULL;
    expect(t, hn_analyze(0, 2, p.row_start, p.columns, p.x, p.y, 0, &plan) == HN_BAD_ARGUMENT, "no rows", &p);
    expect(t, hn_analyze(3, 2, p.row_start, p.columns, p.x, p.y, 9, &plan) == HN_BAD_ARGUMENT, "unknown kernels", &p);
    p.columns[1] = 2;
    expect(t, hn_analyze(3, 2, p.row_start, p.columns, p.x, p.y, 0, &plan) == HN_BAD_ARGUMENT, "no symmetry", &p);
    free_problem(&p);
}

/* Where a cell's stored node lies in the chain. */
static int node_of(int cell, int degree, int slot) {
    return cell * degree + (slot < degree - 1 ? slot + 1 : slot == degree - 1 ? 0 : degree);
}

/* Fills the cells' blocks with a diagonally heavy matrix, and adds its product with each of the count vectors. */
static void fill_cells(const hn_cells *c, int rows, double *values, int count, int apart, const double *x, double *b) {
    int nodes = c->degree + 1;
    for (int block = 0; block < c->cells * nodes * nodes; block++) {
        int cell = block / (nodes * nodes), to = node_of(cell, c->degree, block / nodes % nodes);
        int from = node_of(cell, c->degree, block % nodes);
        for (int entry = 0; entry < c->size * c->size; entry++) {
            int i = entry % c->size, j = entry / c->size;
            double value = sin(block + 0.37 * entry * entry) + (to == from && i == j ? nodes * c->size : 0);
            values[(block * c->size + j) * rows + i] = value;
            for (int side = 0; side < count; side++) {
                b[side * apart + to * rows + i] += value * x[side * apart + from * rows + j];
            }
        }
    }
}

/* Eleven right-hand sides take the paths for six, four and one. */
/* The solve in single precision, in no more memory than the header states. */
static void test_rounded_cells(tally *t, const hn_cells *c, const double *factors, int count, int apart,
                               const double *x, const double *b) {
    const size_t blocks = (size_t)c->cells * (c->degree + 1) * (c->degree + 1), length = (size_t)count * apart;
    float *rounded = allocate(blocks * c->size * ((c->size + 7) / 8 * 8), sizeof(double));
    float *work = allocate((size_t)(2 * count + 2) * apart, sizeof(double));
    double *solved = memcpy(allocate(length, sizeof *b), b, length * sizeof *b);
    int close = c->isa == HN_PORTABLE;
    if (hn_round_cells(c, factors, rounded) == HN_OK) {
        hn_solve_rounded_cells(c, rounded, count, apart, solved, work);
        close = 1;
        for (size_t i = 0; i < length; i++) {
            close &= fabs(solved[i] - x[i]) < 2e-6;
        }
    }
    expect(t, close, "rounded factors solve to 6 digits", &(problem){.rows = c->cells, .block = c->size});
    free(rounded);
    free(work);
    free(solved);
}

static void test_cells(tally *t, hn_cells c) {
    const int count = 11, rows = (c.size + 7) / 8 * 8, apart = (c.cells * c.degree + 1) * rows, block = c.size * rows;
    const int length = count * apart, blocks = c.cells * (c.degree + 1) * (c.degree + 1);
    double *values = allocate((size_t)blocks * block, sizeof *values), *x = allocate(length, sizeof *x);
    double *b = allocate(length, sizeof *b), *work = allocate(block > length ? block : length, sizeof *work);
    for (int i = 0; i < length; i++) {
        x[i] = i % rows < c.size ? cos(i) : 0;
    }
    for (int i = 0; i < (block > length ? block : length); i++) {
        work[i] = NAN; /* the padding that a kernel leaves out must reach no solution */
    }
    fill_cells(&c, rows, values, count, apart, x, b);
    if (hn_factor_cells(&c, values, work) == HN_OK) {
        int close = 1;
        test_rounded_cells(t, &c, values, 1 + c.size / 2 % count, apart, x, b);
        hn_solve_cells(&c, values, count, apart, b, work);
        for (int i = 0; i < length; i++) {
            close &= fabs(b[i] - x[i]) < 1e-12;
        }
        expect(t, close, "a chain of cells is solved", &(problem){.rows = c.cells, .block = c.size});
    } else {
        expect(t, c.isa > hn_best_isa(), "only kernels too wide for the processor are absent",
               &(problem){.rows = c.cells, .block = c.size});
    }
    free(values);
    free(x);
    free(b);
    free(work);
}

int main(void) {
    static const int shapes[][3] = {{1, 1, 1},  {1, 1, 28}, {9, 1, 3},  {2, 3, 7},   {5, 12, 15},
                                    {7, 6, 10}, {8, 9, 28}, {6, 4, 21}, {13, 11, 1}, {40, 70, 3}};
    tally t = {0};
    for (size_t i = 0; i < sizeof shapes / sizeof *shapes; i++) {
        test_solves(&t, shapes[i][0], shapes[i][1], shapes[i][2]);
    }
    for (int size = 2; size <= 32; size += 2) {
        for (int isa = 0; isa <= 3; isa++) {
            test_cells(&t, (hn_cells){1 + size % 5, 2 + (size + isa) % 4, size, isa});
        }
    }
    test_pivot_is_caught(&t, 0);
    test_pivot_is_caught(&t, 1e-15);
    test_pivot_is_caught(&t, NAN);
    test_bad_arguments(&t);
    printf("C checks with instruction sets 0 to %d: %d passed, %d failed\n", hn_best_isa(), t.passed, t.failed);
    return t.failed != 0;
}
