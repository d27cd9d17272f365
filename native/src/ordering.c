/* Nested dissection along grid lines, with greedy minimum fill inside the small pieces. */
#include "plan.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum { SET_BITS = 64, LARGEST_PIECE = 40 };

typedef struct {
    const int *row_start, *columns, *grid[2];
    int *label; /* -1 between uses */
    int *spare;
} graph;

static int count_bits(uint64_t set) {
    set -= (set >> 1U) & 0x5555555555555555U;
    set = (set & 0x3333333333333333U) + ((set >> 2U) & 0x3333333333333333U);
    return (int)((((set + (set >> 4U)) & 0x0f0f0f0f0f0f0f0fU) * 0x0101010101010101U) >> 56U);
}

static uint64_t bit(int index) {
    return (uint64_t)1 << (unsigned)index;
}

static int lowest(uint64_t set) {
    return count_bits(~set & (set - 1));
}

/* The graph of a piece and its outside neighbours as bit sets, the piece first. Returns 0 if they are too many. */
static int local_graph(const graph *g, const int *nodes, int count, int *members, uint64_t *adjacent) {
    int size = count, fits = 1;
    for (int i = 0; i < count; i++) {
        members[i] = nodes[i];
        g->label[nodes[i]] = i;
    }
    for (int i = 0; i < count && fits; i++) {
        for (int slot = g->row_start[nodes[i]]; slot < g->row_start[nodes[i] + 1] && fits; slot++) {
            int other = g->columns[slot];
            if (g->label[other] < 0 && size < SET_BITS) {
                members[size] = other;
                g->label[other] = size++;
            }
            fits = g->label[other] >= 0;
            if (fits) {
                adjacent[i] |= bit(g->label[other]);
                adjacent[g->label[other]] |= bit(i);
            }
        }
    }
    for (int i = 0; i < size; i++) {
        g->label[members[i]] = -1;
        adjacent[i] |= bit(i);
    }
    return fits;
}

static int order_by_fill(const graph *g, int *nodes, int count) {
    int members[SET_BITS];
    uint64_t adjacent[SET_BITS] = {0};
    if (count > LARGEST_PIECE || !local_graph(g, nodes, count, members, adjacent)) {
        return 0;
    }
    uint64_t waiting = bit(count) - 1;
    for (int step = 0; step < count; step++) {
        int best = 0, least = INT_MAX;
        for (uint64_t candidates = waiting; candidates; candidates &= candidates - 1) {
            int i = lowest(candidates), cost = count_bits(adjacent[i]);
            for (uint64_t rest = adjacent[i]; rest; rest &= rest - 1) {
                cost += count_bits(adjacent[i] & ~adjacent[lowest(rest)]);
            }
            if (cost < least) {
                best = i;
                least = cost;
            }
        }
        uint64_t clique = adjacent[best] & ~bit(best);
        for (uint64_t rest = clique; rest; rest &= rest - 1) {
            adjacent[lowest(rest)] = (adjacent[lowest(rest)] | clique) & ~bit(best);
        }
        waiting &= ~bit(best);
        nodes[step] = members[best];
    }
    return 1;
}

/* Reorders nodes as one half, the other half, and then the separator between them. */
static void dissect(const graph *g, int *nodes, int count) {
    if (count < 2 || order_by_fill(g, nodes, count)) {
        return;
    }
    int low[2] = {INT_MAX, INT_MAX}, high[2] = {INT_MIN, INT_MIN};
    for (int i = 0; i < count; i++) {
        for (int axis = 0; axis < 2; axis++) {
            int at = g->grid[axis][nodes[i]];
            low[axis] = at < low[axis] ? at : low[axis];
            high[axis] = at > high[axis] ? at : high[axis];
        }
    }
    int axis = high[1] - low[1] >= high[0] - low[0];
    if (high[axis] == low[axis]) {
        return;
    }
    enum { BELOW, ABOVE, SEPARATOR, CLASSES };
    int cut = low[axis] + (high[axis] - low[axis]) / 2, sizes[CLASSES] = {0};
    for (int i = 0; i < count; i++) {
        g->label[nodes[i]] = g->grid[axis][nodes[i]] > cut ? ABOVE : BELOW;
    }
    for (int i = 0; i < count; i++) {
        int node = nodes[i];
        for (int slot = g->row_start[node]; slot < g->row_start[node + 1]; slot++) {
            if (g->label[node] == BELOW && g->label[g->columns[slot]] == ABOVE) {
                g->label[node] = SEPARATOR;
            }
        }
        sizes[g->label[node]]++;
    }
    int next[CLASSES] = {0, sizes[BELOW], sizes[BELOW] + sizes[ABOVE]};
    for (int i = 0; i < count; i++) {
        g->spare[next[g->label[nodes[i]]]++] = nodes[i];
        g->label[nodes[i]] = -1;
    }
    memcpy(nodes, g->spare, (size_t)count * sizeof *nodes);
    dissect(g, nodes, sizes[BELOW]);
    dissect(g, nodes + sizes[BELOW], sizes[ABOVE]);
}

int hn_order(int rows, const int *row_start, const int *columns, const int *grid_x, const int *grid_y, int *order) {
    int *memory = malloc(2 * (size_t)rows * sizeof *memory);
    if (!memory) {
        return HN_NO_MEMORY;
    }
    graph g = {row_start, columns, {grid_x, grid_y}, memory, memory + rows};
    for (int i = 0; i < rows; i++) {
        order[i] = i;
        g.label[i] = -1;
    }
    dissect(&g, order, rows);
    free(memory);
    return HN_OK;
}
