#include <immintrin.h>

#define KERNELS hn_kernels_avx2
enum { LANES = 4, TILE_COLUMNS = 4 }; /* 12 of the 16 registers accumulate */
typedef __m256d vec;
typedef __m256i mask;

#define first_lanes(count) _mm256_cmpgt_epi64(_mm256_set1_epi64x(count), _mm256_setr_epi64x(0, 1, 2, 3))
#define splat _mm256_set1_pd
#define load _mm256_loadu_pd
#define load_masked _mm256_maskload_pd
#define store _mm256_storeu_pd
#define store_masked _mm256_maskstore_pd
#define multiply_add _mm256_fmadd_pd
#define magnitude(a) _mm256_andnot_pd(splat(-0.0), a)

#include "kernels_template.h"
