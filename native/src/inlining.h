/* Hints to the compiler. */
#ifndef HN_INLINING_H
#define HN_INLINING_H

#ifdef __GNUC__
#define INLINE static inline __attribute__((always_inline))
#define UNROLL _Pragma("GCC unroll 8")
#define FETCH(address) __builtin_prefetch(address)
#else
#define INLINE static __forceinline
#define UNROLL
#define FETCH(address)
#endif

#endif
