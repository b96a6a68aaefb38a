/* Eight 16-bit numbers at once: SSE2, which every x86-64 has, or else plain loops for the compiler to vectorise. */
#ifndef NENGTH_LANES_H
#define NENGTH_LANES_H

#include <stdint.h>

typedef int16_t Lanes __attribute__((vector_size(16), aligned(2)));

static inline Lanes lanes_of(int16_t number) { return (Lanes){0} + number; }
static inline Lanes lanes_plus(Lanes one, Lanes other) { return one + other; }
static inline Lanes lanes_minus(Lanes one, Lanes other) { return one - other; }
static inline Lanes lanes_if_equal(Lanes one, Lanes other, Lanes then) { return (one == other) & then; }

#if defined(__SSE2__) && !defined(NENGTH_PLAIN_LANES)
#include <emmintrin.h>

#define lanes_up(lanes, by) ((Lanes)_mm_slli_si128((__m128i)(lanes), 2 * (by)))

static inline Lanes lanes_max(Lanes one, Lanes other) { return (Lanes)_mm_max_epi16((__m128i)one, (__m128i)other); }

static inline Lanes lanes_after(Lanes before, Lanes lanes) {
    return lanes_up(lanes, 1) | (Lanes)_mm_srli_si128((__m128i)before, 14);
}

static inline Lanes lanes_last(Lanes lanes) {
    return (Lanes)_mm_shuffle_epi32(_mm_shufflehi_epi16((__m128i)lanes, 255), 255);
}

static inline unsigned lanes_above(Lanes lanes, Lanes bar) { return _mm_movemask_epi8((__m128i)(lanes > bar)); }
#else
static inline Lanes lanes_up(Lanes lanes, int by) {
    Lanes moved = {0};
    for (int i = by; i < 8; i++) moved[i] = lanes[i - by];
    return moved;
}

static inline Lanes lanes_max(Lanes one, Lanes other) { return ((one > other) & one) | (~(one > other) & other); }

static inline Lanes lanes_after(Lanes before, Lanes lanes) {
    Lanes moved = lanes_up(lanes, 1);
    moved[0] = before[7];
    return moved;
}

static inline Lanes lanes_last(Lanes lanes) { return lanes_of(lanes[7]); }

static inline unsigned lanes_above(Lanes lanes, Lanes bar) {
    unsigned bits = 0;
    for (int i = 0; i < 8; i++) bits |= (lanes[i] > bar[i]) * 3u << 2 * i;
    return bits;
}
#endif

/* Of numbers of which at least one is not negative. */
static inline int16_t lanes_largest(Lanes lanes) {
    lanes = lanes_max(lanes, lanes_up(lanes, 4));
    lanes = lanes_max(lanes, lanes_up(lanes, 2));
    return lanes_max(lanes, lanes_up(lanes, 1))[7];
}

#endif
