#include <immintrin.h>

#define KERNELS hn_single_avx512
enum { LANES = 16 };

typedef __m512 vec;
#define splat _mm512_set1_ps
#define load _mm512_loadu_ps
#define store _mm512_storeu_ps
#define multiply_add _mm512_fmadd_ps

static inline void round_line(const double *from, float *to) {
    _mm256_storeu_ps(to, _mm512_cvtpd_ps(_mm512_loadu_pd(from)));
}

static inline void widen_line(const float *from, double *to) {
    _mm512_storeu_pd(to, _mm512_cvtps_pd(_mm256_loadu_ps(from)));
}

#include "single_template.h"
