"""Integer types, machine.h, and arrays of packed numbers."""

from libc.stdint cimport int64_t, uint8_t, uint16_t, uint32_t, uint64_t

ctypedef uint8_t u8
ctypedef uint16_t u16
ctypedef uint32_t u32
ctypedef uint64_t u64
ctypedef int64_t i64


cdef extern from "machine.h" nogil:
    const u32 NONE "UINT32_MAX"  # no row, no vertex
    const u16 NO_LABEL "UINT16_MAX"
    void prefetch(const void* address)
    u64 lowest_bit(u64 word)
    u64 highest_bit(u64 word)
    u64 count_bits(u64 word)
    u64 swap_bytes "__builtin_bswap64" (u64 word)
    u64 reverse_bits(u64 word)
    u64 load64(const void* address)
    void store64(void* address, u64 word)
    void split_bases(const u8* text, size_t count, u32* low, u32* high, u32* other)
    void ask_for_huge_pages(void* address, size_t size)
    void release_freed_memory()


cdef inline u64 ones(u64 count) noexcept nogil:
    """The lowest `count` bits, for a count below 64."""
    return (<u64>1 << count) - 1


cdef inline u64 bits_from(const u8* bits, u64 at) noexcept nogil:
    """At least 57 bits, from bit `at` on."""
    return load64(bits + (at >> 3)) >> (at & 7)


cdef inline u64 unpack(const u8* numbers, u64 i, u64 width) noexcept nogil:
    return bits_from(numbers, i * width) & ones(width)


cdef inline void pack(u8* numbers, u64 i, u64 width, u64 number) noexcept nogil:
    """Writes into zeroed memory that has 8 bytes to spare."""
    cdef u64 at = i * width
    store64(numbers + (at >> 3), load64(numbers + (at >> 3)) | number << (at & 7))


cdef struct Packer:
    u8* at
    u64 word
    u64 filled


cdef inline void pack_next(Packer* packer, u64 width, u64 number) noexcept nogil:
    """For numbers that come in order. The memory has 8 bytes to spare, and need not be zeroed."""
    packer.word |= number << packer.filled
    packer.filled += width
    store64(packer.at, packer.word)
    packer.at += packer.filled >> 3
    packer.word >>= packer.filled & 56
    packer.filled &= 7
