#include "hestonlu.h"
#include "kernels.h"
#include "processor.h"

int hn_abi_version(void) {
    return HN_ABI_VERSION;
}

int hn_best_isa(void) {
#ifdef HN_X86_KERNELS
    return hn_processor_isa();
#else
    return HN_PORTABLE;
#endif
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

const hn_single_kernels *hn_select_single_kernels(int isa) {
#ifdef HN_X86_KERNELS
    if (isa > HN_PORTABLE && isa <= hn_best_isa()) {
        return isa == HN_AVX512 ? &hn_single_avx512 : &hn_single_avx2;
    }
#endif
    (void)isa;
    return NULL;
}
