"""Radix sorts of 64-bit keys: linear on any input, and quick on the usual two or three."""

from libc.string cimport memcpy, memset

from nength_cli.native.machine cimport highest_bit, ones, u32, u64

cdef enum:
    DIGIT_BITS = 11


cdef inline void sort_keys(u64* keys, size_t count) noexcept nogil:
    cdef size_t i, j
    cdef u64 key
    if count > 40:
        sort_by_top_byte(keys, count)
        return
    for i in range(1, count):
        key = keys[i]
        j = i
        while j and keys[j - 1] > key:
            keys[j] = keys[j - 1]
            j -= 1
        keys[j] = key


cdef inline void sort_by_top_byte(u64* keys, size_t count) noexcept nogil:
    """Buckets the keys by the highest 8 bits in which they differ, then sorts each bucket."""
    cdef size_t[256] ends, nexts
    cdef size_t i, bucket, home, start = 0
    cdef u64 key, shift, differing = 0
    cdef bint in_order = True
    for i in range(1, count):
        differing |= keys[i] ^ keys[0]
        in_order &= keys[i - 1] <= keys[i]
    if in_order:
        return
    shift = max(highest_bit(differing), 7) - 7
    memset(ends, 0, sizeof(ends))
    for i in range(count):
        ends[keys[i] >> shift & 255] += 1
    for bucket in range(256):
        nexts[bucket] = start
        start += ends[bucket]
        ends[bucket] = start
    start = 0
    for bucket in range(256):
        while nexts[bucket] < ends[bucket]:
            key = keys[nexts[bucket]]
            home = key >> shift & 255
            while home != bucket:
                key, keys[nexts[home]] = keys[nexts[home]], key
                nexts[home] += 1
                home = key >> shift & 255
            keys[nexts[bucket]] = key
            nexts[bucket] += 1
        if ends[bucket] - start > 1:
            sort_keys(keys + start, ends[bucket] - start)
        start = ends[bucket]


cdef inline size_t sort_unique(u64* keys, size_t count, u64 ignored_bits) noexcept nogil:
    """Sorts, keeps the least of the keys that differ only in their low `ignored_bits`, and counts them."""
    sort_keys(keys, count)
    return keep_unique(keys, count, ignored_bits)


cdef inline size_t keep_unique(u64* keys, size_t count, u64 ignored_bits) noexcept nogil:
    cdef size_t i, kept = 1
    if count < 2:
        return count
    for i in range(1, count):
        if keys[i] >> ignored_bits != keys[kept - 1] >> ignored_bits:
            keys[kept] = keys[i]
            kept += 1
    return kept


cdef inline void sort_above(u64* items, u64 count, u64 low, u64* scratch) noexcept nogil:
    """Sorts on the bits from `low` up: by their highest digit that differs, and then by insertion."""
    cdef u32[(1 << DIGIT_BITS) + 1] ends
    cdef u64 i, j, item, bits, shift, mask, differing = 0, start = 0
    if count > 20:
        for i in range(count):
            differing |= items[i] ^ items[0]
        if not differing >> low:
            return
        bits = min(highest_bit(count) + 1, <u64>DIGIT_BITS, highest_bit(differing) + 1 - low)
        shift, mask = highest_bit(differing) + 1 - bits, ones(bits)
        memset(ends, 0, 4 * (mask + 2))
        for i in range(count):
            ends[(items[i] >> shift & mask) + 1] += 1
        for i in range(mask):
            ends[i + 1] += ends[i]
        for i in range(count):
            j = items[i] >> shift & mask
            scratch[ends[j]] = items[i]
            ends[j] += 1
        memcpy(items, scratch, 8 * count)
        for i in range(mask + 1):
            if ends[i] - start > 20:
                sort_above(items + start, ends[i] - start, low, scratch)
            start = ends[i]
    mask = ones(low)
    for i in range(1, count):
        item, j = items[i], i
        while j and items[j - 1] > item | mask:
            items[j], j = items[j - 1], j - 1
        items[j] = item
