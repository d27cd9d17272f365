#include <immintrin.h>

#define KERNELS hn_single_avx2
enum { LANES = 8 };

typedef __m256 vec;
#define splat _mm256_set1_ps
#define load _mm256_loadu_ps
#define store _mm256_storeu_ps
#define multiply_add _mm256_fmadd_ps

static inline void round_line(const double *from, float *to) {
    _mm_storeu_ps(to, _mm256_cvtpd_ps(_mm256_loadu_pd(from)));
    _mm_storeu_ps(to + 4, _mm256_cvtpd_ps(_mm256_loadu_pd(from + 4)));
}

static inline void widen_line(const float *from, double *to) {
    _mm256_storeu_pd(to, _mm256_cvtps_pd(_mm_loadu_ps(from)));
    _mm256_storeu_pd(to + 4, _mm256_cvtps_pd(_mm_loadu_ps(from + 4)));
}

#include "single_template.h"
