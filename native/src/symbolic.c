/* The symbolic phase: elimination tree, fronts, index maps and memory layout. */
#include "plan.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_UNKNOWNS = 1 << 28,
    LARGEST_BLOCK = 256,
    TOLERATED_ZEROS = 80,     /* stored zeros that cost less than one more front */
    THREADED_UNKNOWNS = 8000, /* a smaller system is one part */
};

/* Temporary arrays of one int per block row, and the borders of all fronts. */
typedef struct {
    int *position; /* the inverse of the order */
    int *parent;   /* the elimination tree */
    int *count;    /* blocks below the diagonal of each column of L */
    int *mark, *spare;
    int *border_start, *borders;
} analysis;

enum { ARRAYS = 6 };

static void fill(int *values, int count, int value) {
    for (int i = 0; i < count; i++) {
        values[i] = value;
    }
}

static int ascending(const void *a, const void *b) {
    return *(const int *)a - *(const int *)b;
}

/* Row k of L is the union of the tree paths from its entries up to k. */
static void build_tree(const hn_plan *plan, const analysis *a) {
    for (int k = 0; k < plan->rows; k++) {
        a->position[plan->order[k]] = k;
    }
    for (int k = 0; k < plan->rows; k++) {
        a->parent[k] = -1;
        a->count[k] = 0;
        a->mark[k] = k;
        for (int slot = plan->row_start[plan->order[k]]; slot < plan->row_start[plan->order[k] + 1]; slot++) {
            for (int j = a->position[plan->columns[slot]]; j < k && a->mark[j] != k; j = a->parent[j]) {
                a->mark[j] = k;
                a->count[j]++;
                a->parent[j] = a->parent[j] < 0 ? k : a->parent[j];
            }
        }
    }
}

/* Renumbers so that every subtree is a range that ends at its root. */
static void postorder(const hn_plan *plan, const analysis *a) {
    int *size = a->count, *next = a->mark, next_root = plan->rows - 1;
    fill(size, plan->rows, 1);
    for (int k = 0; k < plan->rows; k++) {
        if (a->parent[k] >= 0) {
            size[a->parent[k]] += size[k];
        }
    }
    for (int k = plan->rows - 1; k >= 0; k--) {
        int *place = a->parent[k] < 0 ? &next_root : &next[a->parent[k]];
        a->spare[*place] = plan->order[k];
        next[k] = *place - 1;
        *place -= size[k];
    }
    memcpy(plan->order, a->spare, (size_t)plan->rows * sizeof *plan->order);
}

/* Joins chains of columns into fronts, and returns the total length of their borders. */
static size_t find_fronts(hn_plan *plan, const analysis *a) {
    int *front_of = a->spare;
    size_t zeros = 0, total = 0;
    for (int k = 0; k < plan->rows; k++) {
        int joins = k > 0 && a->parent[k - 1] == k;
        if (joins) {
            size_t wider = (size_t)a->count[k] + 1 - (size_t)a->count[k - 1];
            zeros += wider * plan->fronts[plan->front_count - 1].pivots * plan->block * plan->block;
        }
        if (!joins || zeros > TOLERATED_ZEROS) {
            plan->fronts[plan->front_count++] = (hn_front){.first = k, .child = -1, .sibling = -1};
            zeros = 0;
        }
        plan->fronts[plan->front_count - 1].pivots++;
        plan->fronts[plan->front_count - 1].border = a->count[k];
        front_of[k] = plan->front_count - 1;
    }
    for (int f = 0; f < plan->front_count; f++) {
        hn_front *front = &plan->fronts[f];
        int above = a->parent[front->first + front->pivots - 1];
        front->parent = above < 0 ? -1 : front_of[above];
        if (above >= 0) {
            front->sibling = plan->fronts[front->parent].child;
            plan->fronts[front->parent].child = f;
        }
        a->border_start[f] = (int)total;
        total += (size_t)front->border;
    }
    return total;
}

/* A front's border is what its pivots' rows and its children's borders hold beyond the pivots. */
static void find_border(const hn_plan *plan, const analysis *a, int f) {
    const hn_front *front = &plan->fronts[f];
    int end = front->first + front->pivots, *border = a->borders + a->border_start[f], count = 0;
    for (int k = front->first; k < end; k++) {
        for (int slot = plan->row_start[plan->order[k]]; slot < plan->row_start[plan->order[k] + 1]; slot++) {
            int row = a->position[plan->columns[slot]];
            if (row >= end && a->mark[row] != f) {
                a->mark[border[count++] = row] = f;
            }
        }
    }
    for (int c = front->child; c >= 0; c = plan->fronts[c].sibling) {
        for (int i = 0; i < plan->fronts[c].border; i++) {
            int row = a->borders[a->border_start[c] + i];
            if (row >= end && a->mark[row] != f) {
                a->mark[border[count++] = row] = f;
            }
        }
    }
    qsort(border, (size_t)count, sizeof *border, ascending);
}

/* Writes the runs of map[rows[i]], or of rows[i] without a map. None crosses `fence`. */
static int find_runs(const int *rows, int count, const int *map, int fence, hn_run *runs) {
    int found = 0;
    for (int i = 0; i < count; i++) {
        int to = map ? map[rows[i]] : rows[i];
        if (found > 0 && to != fence && to == runs[found - 1].to + runs[found - 1].length) {
            runs[found - 1].length++;
        } else {
            runs[found++] = (hn_run){i, to, 1, to};
        }
    }
    return found;
}

static int find_slot(const hn_plan *plan, int row, int column) {
    for (int slot = plan->row_start[row]; slot < plan->row_start[row + 1]; slot++) {
        if (plan->columns[slot] == column) {
            return slot;
        }
    }
    return -1;
}

/* The row after a part's last pivot. */
static int end_of_part(const hn_plan *plan, int part) {
    const hn_front *last = &plan->fronts[plan->last_front[part]];
    return last->first + last->pivots;
}

static void map_fronts(hn_plan *plan, const analysis *a) {
    int *local = a->spare, runs = 0, entries = 0;
    fill(a->mark, plan->rows, -1);
    for (int f = 0; f < plan->front_count; f++) {
        hn_front *front = &plan->fronts[f];
        const int *border = a->borders + a->border_start[f];
        find_border(plan, a, f);
        for (int i = 0; i < front->pivots + front->border; i++) {
            local[i < front->pivots ? front->first + i : border[i - front->pivots]] = i;
        }
        front->solve_run = runs;
        runs += front->solve_runs =
            find_runs(border, front->border, NULL, end_of_part(plan, front->part), plan->runs + runs);
        for (int c = front->child; c >= 0; c = plan->fronts[c].sibling) {
            hn_front *child = &plan->fronts[c];
            child->parent_run = runs;
            child->parent_runs =
                find_runs(a->borders + a->border_start[c], child->border, local, front->pivots, plan->runs + runs);
            runs += child->parent_runs;
        }
        for (int i = 0; i < front->pivots; i++) {
            int row = plan->order[front->first + i];
            for (int slot = plan->row_start[row]; slot < plan->row_start[row + 1]; slot++) {
                int column = plan->columns[slot], k = a->position[column];
                if (k >= front->first) {
                    plan->entries[entries++] = (hn_entry){slot, i, local[k]};
                }
                if (k >= front->first + front->pivots) {
                    plan->entries[entries++] = (hn_entry){find_slot(plan, column, row), local[k], i};
                }
            }
        }
        plan->entry_start[f + 1] = entries;
    }
}

/* Each largest subtree that holds between a 16th and a third of the rows becomes a part; the rest is the last part. */
static void split_into_parts(hn_plan *plan, int *size) {
    int parts = 0, threaded = plan->rows * plan->block >= THREADED_UNKNOWNS;
    fill(size, plan->front_count, 0);
    for (int f = 0; f < plan->front_count; f++) {
        size[f] += plan->fronts[f].pivots;
        if (plan->fronts[f].parent >= 0) {
            size[plan->fronts[f].parent] += size[f];
        }
    }
    for (int f = plan->front_count - 1; f >= 0; f--) {
        hn_front *front = &plan->fronts[f];
        front->part = front->parent < 0 ? -1 : plan->fronts[front->parent].part;
        if (threaded && front->part < 0 && parts + 1 < HN_MOST_PARTS && size[f] <= plan->rows / 3 &&
            size[f] >= plan->rows / 16) {
            front->part = parts++;
        }
    }
    for (int f = 0; f < plan->front_count; f++) {
        plan->fronts[f].part = plan->fronts[f].part < 0 ? parts : plan->fronts[f].part;
        plan->last_front[plan->fronts[f].part] = f;
    }
    for (int f = plan->front_count - 1; f >= 0; f--) {
        plan->first_front[plan->fronts[f].part] = f;
    }
    plan->sizes.parts = parts + 1;
}

/* Every part updates rows of the last one. So that they can do that at once, each gets its own copy of those rows. */
static void divert_shared_runs(hn_plan *plan, int *place) {
    int last = (int)plan->sizes.parts - 1;
    for (const hn_front *front = plan->fronts; front < plan->fronts + plan->front_count; front++) {
        for (int i = 0; front->part == last && i < front->pivots; i++) {
            place[front->first + i] = plan->shared_rows++;
        }
    }
    for (const hn_front *front = plan->fronts; front < plan->fronts + plan->front_count; front++) {
        for (int r = front->solve_run; r < front->solve_run + front->solve_runs; r++) {
            hn_run *run = &plan->runs[r];
            if (front->part != last && run->to >= end_of_part(plan, front->part)) {
                run->sum = plan->rows + front->part * plan->shared_rows + place[run->to];
            }
        }
    }
}

static size_t larger(size_t a, size_t b) {
    return a > b ? a : b;
}

/* The forward sweep reads the first region of the factors in order, and the backward sweep the second. */
static void lay_out_factors(hn_plan *plan) {
    size_t used = 0, block = (size_t)plan->block;
    for (int f = 0; f < plan->front_count; f++) {
        hn_front *front = &plan->fronts[f];
        size_t k = front->pivots * block, m = front->border * block;
        front->lower = used;
        used += k * (k + m);
        plan->sizes.flops += (int64_t)(2 * k * (k * k + k * m + m * m));
        plan->widest = (int)larger((size_t)plan->widest, (size_t)front->pivots + (size_t)front->border);
    }
    for (int f = plan->front_count - 1; f >= 0; f--) {
        plan->fronts[f].upper = used;
        used += block * block * plan->fronts[f].pivots * plan->fronts[f].border;
    }
    plan->sizes.factors = (int64_t)used;
    size_t parts = (size_t)plan->sizes.parts;
    plan->sizes.solve_work =
        (int64_t)(block * (2 * (size_t)plan->rows + (parts - 1) * plan->shared_rows + 2 * parts * plan->widest));
}

/* Each part has scratch and two stacks of updates. Depths alternate between the stacks, so a front writes its update
 * where it will stay while it still reads its children's. */
static void lay_out_workspace(hn_plan *plan, int *side) {
    size_t block = (size_t)plan->block, top[HN_MOST_PARTS][2] = {{0}}, peak[HN_MOST_PARTS][3] = {{0}};
    for (int f = plan->front_count - 1; f >= 0; f--) {
        side[f] = plan->fronts[f].parent >= 0 && !side[plan->fronts[f].parent];
    }
    for (int f = 0; f < plan->front_count; f++) {
        hn_front *front = &plan->fronts[f];
        size_t k = front->pivots * block, m = front->border * block, *tops = top[front->part],
               *peaks = peak[front->part];
        front->update = tops[side[f]];
        tops[side[f]] += m * m;
        peaks[side[f]] = larger(peaks[side[f]], tops[side[f]]);
        peaks[2] = larger(peaks[2], k * (m + 16));
        for (int c = front->child; c >= 0; c = plan->fronts[c].sibling) {
            if (plan->fronts[c].part == front->part) {
                tops[side[c]] = plan->fronts[c].update;
            }
        }
    }
    size_t used = 0;
    for (int part = 0; part < plan->sizes.parts; part++) {
        plan->scratch[part] = used + peak[part][0] + peak[part][1];
        used = plan->scratch[part] + peak[part][2];
    }
    for (int f = 0; f < plan->front_count; f++) {
        int part = plan->fronts[f].part;
        plan->fronts[f].update += plan->scratch[part] - peak[part][1] - (side[f] ? 0 : peak[part][0]);
    }
    plan->sizes.factor_work = (int64_t)used;
}

/* Rows must ascend, hold their diagonal, and have the mirror of every block. */
static int is_valid(const hn_plan *plan) {
    for (int row = 0; row < plan->rows; row++) {
        for (int slot = plan->row_start[row], last = -1; slot < plan->row_start[row + 1]; slot++) {
            int column = plan->columns[slot];
            if (column <= last || column >= plan->rows || find_slot(plan, column, row) < 0) {
                return 0;
            }
            last = column;
        }
        if (find_slot(plan, row, row) < 0) {
            return 0;
        }
    }
    return 1;
}

static int analyze(hn_plan *plan, int *memory) {
    size_t stride = (size_t)plan->rows;
    analysis a = {
        memory, memory + stride, memory + 2 * stride, memory + 3 * stride, memory + 4 * stride, memory + 5 * stride,
        NULL};
    build_tree(plan, &a);
    postorder(plan, &a);
    build_tree(plan, &a);
    size_t total = find_fronts(plan, &a) + 1;
    if (total < MOST_UNKNOWNS) {
        a.borders = calloc(total, sizeof *a.borders);
        plan->runs = calloc(2 * total, sizeof *plan->runs);
    }
    int status = a.borders && plan->runs ? HN_OK : HN_NO_MEMORY;
    if (status == HN_OK) {
        split_into_parts(plan, a.spare);
        map_fronts(plan, &a);
        divert_shared_runs(plan, a.spare);
        lay_out_factors(plan);
        lay_out_workspace(plan, a.spare);
    }
    free(a.borders);
    return status;
}

int hn_analyze(int rows, int block, const int *row_start, const int *columns, const int *grid_x, const int *grid_y,
               int isa, hn_plan **plan) {
    *plan = NULL;
    const hn_kernels *kernels = hn_select_kernels(isa);
    if (!kernels || rows < 1 || block < 1 || block > LARGEST_BLOCK || rows > MOST_UNKNOWNS / block ||
        row_start[0] != 0) {
        return HN_BAD_ARGUMENT;
    }
    for (int row = 0; row < rows; row++) {
        if (row_start[row + 1] <= row_start[row]) {
            return HN_BAD_ARGUMENT;
        }
    }
    size_t count = (size_t)rows, slots = (size_t)row_start[rows];
    hn_plan *made = malloc(sizeof *made);
    if (!made) {
        return HN_NO_MEMORY;
    }
    *made = (hn_plan){.kernels = kernels,
                      .rows = rows,
                      .block = block,
                      .row_start = calloc(count + 1, sizeof(int)),
                      .columns = calloc(slots, sizeof(int)),
                      .order = calloc(count, sizeof(int)),
                      .fronts = calloc(count, sizeof(hn_front)),
                      .entries = calloc(slots, sizeof(hn_entry)),
                      .entry_start = calloc(count + 1, sizeof(int))};
    int *memory = calloc(ARRAYS * count, sizeof *memory), status = HN_NO_MEMORY;
    if (memory && made->row_start && made->columns && made->order && made->fronts && made->entries &&
        made->entry_start) {
        memcpy(made->row_start, row_start, (count + 1) * sizeof(int));
        memcpy(made->columns, columns, slots * sizeof(int));
        status = is_valid(made) ? hn_order(rows, row_start, columns, grid_x, grid_y, made->order) : HN_BAD_ARGUMENT;
    }
    status = status == HN_OK ? analyze(made, memory) : status;
    free(memory);
    if (status == HN_OK) {
        *plan = made;
    } else {
        hn_free(made);
    }
    return status;
}

void hn_free(hn_plan *plan) {
    if (plan) {
        free(plan->row_start);
        free(plan->columns);
        free(plan->order);
        free(plan->fronts);
        free(plan->runs);
        free(plan->entries);
        free(plan->entry_start);
        free(plan);
    }
}

void hn_get_sizes(const hn_plan *plan, hn_sizes *sizes) {
    *sizes = plan->sizes;
}
