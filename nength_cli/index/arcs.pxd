"""The record that holds one state as arcs of the identifying cycle. Numbers are LEB128 unless said.

    one arc        2 * length | start, little-endian in `start_bytes` bytes
    more arcs      2 * bytes to come + 1 | members | arc | arc ...
    each arc       2 * gap since the last arc + (1 if longer than one) | length, if longer than one

Records lie end to end, and the offset of every SAMPLED-th one is stored.
"""

from nength_cli.native.machine cimport load64, ones, u8, u64
from nength_cli.native.varints cimport read_number

cdef enum:
    SAMPLED = 16


cdef struct ArcReader:
    const u8* at
    const u8* end
    u64 members
    u64 start  # the current arc is start..stop - 1
    u64 stop
    bint waiting  # a lone arc that has not been handed out yet


cdef inline u64 record_size(const u8* record, u64 start_bytes) noexcept nogil:
    cdef const u8* at = record
    cdef u64 head = read_number(&at)
    return (at - record) + (head >> 1 if head & 1 else start_bytes)


cdef inline void open_record(ArcReader* reader, const u8* at, u64 start_bytes) noexcept nogil:
    cdef u64 head = read_number(&at)
    reader.waiting = not head & 1
    if reader.waiting:
        reader.members = head >> 1
        reader.start = load64(at) & ones(8 * start_bytes)
        reader.stop = reader.start + reader.members
        reader.end = at
    else:
        reader.end = at + (head >> 1)
        reader.members = read_number(&at)
        reader.start = reader.stop = 0
    reader.at = at


cdef inline bint next_arc(ArcReader* reader) noexcept nogil:
    cdef u64 gap
    if reader.waiting:
        reader.waiting = False
        return True
    if reader.at >= reader.end:
        return False
    gap = read_number(&reader.at)
    reader.start = reader.stop + (gap >> 1)
    reader.stop = reader.start + (read_number(&reader.at) if gap & 1 else 1)
    return True
