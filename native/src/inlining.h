/* Hints to the compiler. */
#ifndef HN_INLINING_H
#define HN_INLINING_H

#ifdef __GNUC__
#define INLINE static inline __attribute__((always_inline))
#define UNROLL _Pragma("GCC unroll 16")
#define FETCH(address) __builtin_prefetch(address)
#else
#define INLINE static __forceinline
#define UNROLL
#define FETCH(address)
#endif

/* Without this, GCC loads a vector anew for each product that uses it. */
#if defined(__GNUC__) && defined(__AVX2__)
#define KEEP_IN_REGISTER(vector) __asm__("" : "+v"(vector))
#else
#define KEEP_IN_REGISTER(vector)
#endif

#endif
