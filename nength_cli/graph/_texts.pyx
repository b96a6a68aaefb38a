"""Loops over strings that lie end to end.

    text     ACGTTGC        starts   0 5 6 7        take 2, 0   ->   CACGTT
"""

from nength_cli.native._buffer cimport Buffer, address, append, push64
from nength_cli.native.machine cimport i64, u8, u64
from nength_cli.native.text cimport put_number


def take(text_in, starts_in, chosen_in):
    """The text and starts of the chosen strings."""
    cdef const u8* text = <u8*>address(text_in, 1)
    cdef const i64* starts = <i64*>address(starts_in, 8)
    cdef const i64* chosen = <i64*>address(chosen_in, 8)
    cdef Buffer out = Buffer(), ends = Buffer()
    cdef u64 i
    push64(ends, 0)
    for i in range(<u64>len(chosen_in)):
        append(out, text + starts[chosen[i]], starts[chosen[i] + 1] - starts[chosen[i]])
        push64(ends, out.size)
    return out, ends


def decimals(numbers_in):
    cdef const u64* numbers = <u64*>address(numbers_in, 8)
    cdef Buffer out = Buffer(), ends = Buffer()
    cdef u64 i
    push64(ends, 0)
    for i in range(<u64>len(numbers_in)):
        put_number(out, numbers[i])
        push64(ends, out.size)
    return out, ends


def add_byte_counts(text_in, counts_out):
    cdef u64* counts = <u64*>address(counts_out, 8)
    cdef const u8* text = <u8*>address(text_in, 1)
    cdef Buffer held = Buffer()
    cdef u64* lanes = <u64*>held.zeroed(8 * 4 * 264)  # four, so that a run of one letter does not wait on itself
    cdef u64 i
    for i in range(<u64>len(text_in)):
        lanes[264 * (i & 3) + text[i]] += 1
    for i in range(4 * 256):
        counts[i & 255] += lanes[264 * (i >> 8) + (i & 255)]
