/* The few instructions that C has no portable spelling for.
 *
 * The build names no CPU. Each faster path is chosen when the module loads, and
 * NENGTH_PORTABLE=1 in the environment turns all of them off.
 */
#ifndef NENGTH_MACHINE_H
#define NENGTH_MACHINE_H

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__ || UINTPTR_MAX != UINT64_MAX
#error "nength maps its index in place, and needs a 64-bit little-endian machine"
#endif

static int has_vectors __attribute__((unused));

#ifdef __x86_64__
__attribute__((constructor)) static void look_at_cpu(void) {
    const char *portable = getenv("NENGTH_PORTABLE");
    __builtin_cpu_init();
    has_vectors = !(portable && portable[0] == '1') && __builtin_cpu_supports("avx2") &&
                  __builtin_cpu_supports("popcnt");
}
#endif

/* Without the empty asm, GCC finds that a function of only prefetches does nothing, and drops its calls. */
static inline void prefetch(const void *address) {
    __builtin_prefetch(address);
    __asm__ volatile("");
}

#define lowest_bit(word) ((uint64_t)__builtin_ctzll(word))
#define highest_bit(word) ((uint64_t)(63 - __builtin_clzll(word)))

static inline uint64_t count_bits(uint64_t word) {
#ifdef __x86_64__
    if (__builtin_expect(has_vectors, 1)) {
        __asm__ volatile("popcntq %0, %0" : "+r"(word) : : "cc");
        return word;
    }
#endif
    return (uint64_t)__builtin_popcountll(word);
}

static inline uint64_t reverse_bits(uint64_t word) {
    word = __builtin_bswap64(word);
    word = (word >> 4 & 0x0f0f0f0f0f0f0f0f) | (word & 0x0f0f0f0f0f0f0f0f) << 4;
    word = (word >> 2 & 0x3333333333333333) | (word & 0x3333333333333333) << 2;
    return (word >> 1 & 0x5555555555555555) | (word & 0x5555555555555555) << 1;
}

static inline uint64_t load64(const void *address) {
    uint64_t word;
    memcpy(&word, address, 8);
    return word;
}

static inline void store64(void *address, uint64_t word) { memcpy(address, &word, 8); }

/* Bits 1 and 2 of a base's ASCII code number it, in either case: A 0, C 1, T and U 2, G 3.
 * `count` groups of 32 letters become 32-bit words of low bits, high bits, and "is no base". */
static inline void split_bases_portably(const uint8_t *text, size_t count, uint32_t *low,
                                        uint32_t *high, uint32_t *other) {
    const uint64_t each = 0x0101010101010101, gather = 0x0102040810204080;
    for (size_t group = 0; group < count; group++) {
        uint32_t l = 0, h = 0, o = 0;
        for (int i = 0; i < 32; i += 8, text += 8) {
            uint64_t word = load64(text) & ~(32 * each), lows = word >> 1 & each, highs = word >> 2 & each;
            uint64_t base = 'A' * each ^ 2 * lows ^ 21 * highs ^ 17 * (lows & highs);
            uint64_t wrong = (word & ~(highs & ~lows)) ^ base; /* U is T with bit 0 set */
            l |= (uint32_t)(lows * gather >> 56) << i;
            h |= (uint32_t)(highs * gather >> 56) << i;
            o |= (uint32_t)(((((wrong & 127 * each) + 127 * each) | wrong) >> 7 & each) * gather >> 56) << i;
        }
        low[group] = l, high[group] = h, other[group] = o;
    }
}

#ifdef __x86_64__
/* GCC's vector types, because <immintrin.h> would double the time that every kernel takes to compile. */
typedef char bytes32 __attribute__((vector_size(32)));
typedef short shorts16 __attribute__((vector_size(32)));

__attribute__((target("avx2"), unused)) static void split_bases_avx2(
    const uint8_t *text, size_t count, uint32_t *low, uint32_t *high, uint32_t *other) {
#define BY_LOW_NIBBLE -1, 'A', -1, 'C', 'T', 'U', -1, 'G', -1, -1, -1, -1, -1, -1, -1, -1
    const bytes32 bases = {BY_LOW_NIBBLE, BY_LOW_NIBBLE};
    for (size_t group = 0; group < count; group++) {
        bytes32 letters;
        memcpy(&letters, text + 32 * group, 32);
        bytes32 is_base = (bytes32)(__builtin_ia32_pshufb256(bases, letters) == (letters & ~0x20));
        low[group] = __builtin_ia32_pmovmskb256((bytes32)((shorts16)letters << 6));
        high[group] = __builtin_ia32_pmovmskb256((bytes32)((shorts16)letters << 5));
        other[group] = ~__builtin_ia32_pmovmskb256(is_base);
    }
}
#endif

static inline void split_bases(const uint8_t *text, size_t count, uint32_t *low, uint32_t *high,
                               uint32_t *other) {
#ifdef __x86_64__
    if (has_vectors) {
        split_bases_avx2(text, count, low, high, other);
        return;
    }
#endif
    split_bases_portably(text, count, low, high, other);
}

/* A hint only. It covers whole pages, so that realloc can still move the block in one piece. */
static inline void ask_for_huge_pages(void *address, size_t size) {
#ifdef MADV_HUGEPAGE
    size_t before = (uintptr_t)address % (size_t)sysconf(_SC_PAGESIZE);
    madvise((char *)address - before, size + before, MADV_HUGEPAGE);
#endif
}

/* glibc keeps freed blocks of up to 32 MiB for reuse, where they would count towards a build's peak. */
static inline void release_freed_memory(void) {
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}

#endif
