"""A shard's screen: a Bloom filter of the strings of SCREENED bases that its walks spell and that end in TG.

The last CHOOSING bases choose a word, and the whole string three bits of it. Where a tangle has too many ways to
go on before those bases, their word has every bit. A string is two planes of bits, with its first base lowest.
"""

from nength_cli.native.machine cimport ones, u64

cdef enum:
    SCREENED = 28
    CHOOSING = 16


cdef inline u64 ends_in_tg(u64 low, u64 high) noexcept nogil:
    """A bit for each G that follows a T."""
    return low & high & (high & ~low) << 1


cdef inline u64 word_of(u64 low, u64 high, u64 words) noexcept nogil:
    cdef u64 key = low >> SCREENED - CHOOSING | high >> SCREENED - CHOOSING << CHOOSING
    return (key * <u64>0x9E3779B97F4A7C15ULL >> 32) * (words & ones(32)) >> 32


cdef inline u64 bits_of(u64 low, u64 high) noexcept nogil:
    cdef u64 mixed = (low | high << SCREENED) * <u64>0xD6E8FEB86659FD93ULL
    return <u64>1 << (mixed >> 58) | <u64>1 << (mixed >> 52 & 63) | <u64>1 << (mixed >> 46 & 63)
