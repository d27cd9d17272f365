#include <immintrin.h>

#define KERNELS hn_kernels_avx512
enum { LANES = 8, TILE_COLUMNS = 8 }; /* 24 of the 32 registers accumulate */
typedef __m512d vec;
typedef __mmask8 mask;

#define first_lanes(count) ((mask)((1U << (unsigned)(count)) - 1U))
#define splat _mm512_set1_pd
#define load _mm512_loadu_pd
#define load_masked(p, m) _mm512_maskz_loadu_pd(m, p)
#define store _mm512_storeu_pd
#define store_masked _mm512_mask_storeu_pd
#define multiply_add _mm512_fmadd_pd
#define magnitude _mm512_abs_pd

#include "kernels_template.h"
