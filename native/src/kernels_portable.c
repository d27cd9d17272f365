/* Plain C on pairs of doubles, which compilers map to SSE2 or NEON. */
#include <math.h>

#define KERNELS hn_kernels_portable
enum { LANES = 2, TILE_COLUMNS = 4 };
typedef struct {
    double low, high;
} vec;
typedef int mask;

#define first_lanes(count) (count)

static inline vec splat(double x) {
    return (vec){x, x};
}

static inline vec load_masked(const double *p, mask count) {
    return (vec){p[0], count > 1 ? p[1] : 0};
}

static inline void store_masked(double *p, mask count, vec a) {
    p[0] = a.low;
    if (count > 1) {
        p[1] = a.high;
    }
}

#define load(p) load_masked(p, LANES)
#define store(p, a) store_masked(p, LANES, a)

static inline vec multiply_add(vec a, vec b, vec c) {
    return (vec){a.low * b.low + c.low, a.high * b.high + c.high};
}

static inline vec magnitude(vec a) {
    return (vec){fabs(a.low), fabs(a.high)};
}

#include "kernels_template.h"
