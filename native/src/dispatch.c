#include "hestonlu.h"
#include "kernels.h"

int hn_abi_version(void) {
    return HN_ABI_VERSION;
}

int hn_best_isa(void) {
#ifdef HN_X86_KERNELS
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
        return __builtin_cpu_supports("avx512f") ? HN_AVX512 : HN_AVX2;
    }
#endif
    return HN_PORTABLE;
}

const hn_kernels *hn_select_kernels(int isa) {
    if (isa < HN_PORTABLE || isa > hn_best_isa()) {
        return NULL;
    }
#ifdef HN_X86_KERNELS
    if (isa != HN_PORTABLE) {
        return isa == HN_AVX512 ? &hn_kernels_avx512 : &hn_kernels_avx2;
    }
#endif
    return &hn_kernels_portable;
}
