#include "processor.h"
#include "hestonlu.h"

#if defined(__x86_64__) || defined(_M_X64)

#ifdef _WIN32
#include <intrin.h>

static int has_all(unsigned long long bits, unsigned long long wanted) {
    return (bits & wanted) == wanted;
}

/* The bits are those of Intel's manual. MSVC has no builtin that reads them. */
static int measure(void) {
    const unsigned fma_movbe_osxsave_avx = 1U << 12 | 1U << 22 | 1U << 27 | 1U << 28;
    const unsigned bmi1_avx2_bmi2 = 1U << 3 | 1U << 5 | 1U << 8;
    const unsigned avx512_f_dq_cd_bw_vl = 1U << 16 | 1U << 17 | 1U << 28 | 1U << 30 | 1U << 31;
    const unsigned saves_ymm = 0x6, saves_zmm = 0xE6;
    int basic[4], extended[4];
    __cpuidex(basic, 1, 0);
    __cpuidex(extended, 7, 0);
    if (!has_all((unsigned)basic[2], fma_movbe_osxsave_avx) || !has_all((unsigned)extended[1], bmi1_avx2_bmi2) ||
        !has_all(_xgetbv(0), saves_ymm)) {
        return HN_PORTABLE;
    }
    return has_all((unsigned)extended[1], avx512_f_dq_cd_bw_vl) && has_all(_xgetbv(0), saves_zmm) ? HN_AVX512 : HN_AVX2;
}
#else
#define HAS __builtin_cpu_supports

static int measure(void) {
    if (!HAS("avx2") || !HAS("fma") || !HAS("bmi") || !HAS("bmi2")) {
        return HN_PORTABLE;
    }
    return HAS("avx512f") && HAS("avx512dq") && HAS("avx512cd") && HAS("avx512bw") && HAS("avx512vl") ? HN_AVX512
                                                                                                      : HN_AVX2;
}
#endif

/* Asking the processor takes microseconds in a virtual machine, and every solve asks. */
int hn_processor_isa(void) {
    static volatile int known = -1;
    return known >= 0 ? known : (known = measure());
}

#else

int hn_processor_isa(void) {
    return HN_PORTABLE;
}

#endif
