"""Links as a table of the arrivals at each side, and what is looked up in it.

    L a + b + 2M        b+  <-  (a+, 2)          Every link is listed with its reverse twin,
    L c - b + 0M            <-  (c-, 0)          once, in order of tail and overlap.
                        a-  <-  (b-, 2)
"""

from nength_cli.native._buffer cimport Buffer, address, resize
from nength_cli.native.machine cimport i64, u8, u32, u64
from nength_cli.native.sorting cimport sort_unique


cdef struct Link:
    u32 tail
    u32 head
    int overlap


def mark_exact(text_in, starts_in, links_in, bytes letters_in, bint two_strands, exact_out):
    """`letters_in` has 256 letters to compare for the plus strand, and then 256 for the minus strand."""
    cdef const u8* text = <u8*>address(text_in, 1)
    cdef const u8* letters = letters_in
    cdef const i64* starts = <i64*>address(starts_in, 8)
    cdef const Link* links = <Link*>address(links_in, 4)
    cdef u8* exact = <u8*>address(exact_out, 1)
    cdef const i64* tail
    cdef const i64* head
    cdef i64 i, same, at, other, overlap
    cdef u64 tail_strand, head_strand
    for i in range(<i64>len(links_in)):
        tail, head, overlap = starts + (links[i].tail >> 1), starts + (links[i].head >> 1), links[i].overlap
        tail_strand, head_strand, same = links[i].tail & 1, links[i].head & 1, 0
        if overlap > 0 and overlap <= min(tail[1] - tail[0], head[1] - head[0]):
            at = tail[0] + overlap - 1 if tail_strand else tail[1] - overlap
            other = head[1] - 1 if head_strand else head[0]
            while same < overlap and letters[256 * tail_strand + text[at]] == letters[256 * head_strand + text[other]]:
                same, at, other = same + 1, at + 1 - 2 * tail_strand, other + 1 - 2 * head_strand
        exact[i] = same == overlap and (two_strands or tail_strand == head_strand)


def arrivals(links_in, chosen_in, u64 sides):
    """Where each side's arrivals start, in 32 bits, and the arrivals as tail << 32 | overlap."""
    cdef const Link* links = <Link*>address(links_in, 4)
    cdef const u8* chosen = <u8*>address(chosen_in, 1)
    cdef Buffer found = Buffer(), places = Buffer()
    cdef u32* starts = <u32*>places.zeroed(4 * (sides + 2))
    cdef u64 i, side, count, low = 0, kept = 0, total = len(links_in)
    for i in range(total):
        starts[links[i].head + 2] += chosen[i]
        starts[(links[i].tail ^ 1) + 2] += chosen[i]
    for side in range(sides):
        starts[side + 2] += starts[side + 1]
    cdef u64* rows = <u64*>resize(found, 8 * <u64>starts[sides + 1])
    for i in range(total):
        if chosen[i]:
            rows[starts[links[i].head + 1]] = <u64>links[i].tail << 32 | links[i].overlap
            starts[links[i].head + 1] += 1
            rows[starts[(links[i].tail ^ 1) + 1]] = <u64>(links[i].head ^ 1) << 32 | links[i].overlap
            starts[(links[i].tail ^ 1) + 1] += 1
    for side in range(sides):
        count = sort_unique(rows + low, starts[side + 1] - low, 0)
        for i in range(count):
            rows[kept + i] = rows[low + i]
        low, kept = starts[side + 1], kept + count
        starts[side + 1] = kept
    places.size, found.size = 4 * (sides + 1), 8 * kept
    return places, found


cdef inline u64 at_least(const u32* starts, const u64* rows, u64 head, u64 wanted) noexcept:
    cdef u64 middle, low = starts[head], high = starts[head + 1]
    while high - low > 4:
        middle = (low + high) // 2
        if rows[middle] < wanted:
            low = middle + 1
        else:
            high = middle
    while low < high and rows[low] < wanted:
        low += 1
    return low


cdef inline i64 place_of(const u32* starts, const u64* rows, u64 tail, u64 head, u64 overlap) noexcept:
    cdef u64 at = at_least(starts, rows, head, tail << 32 | overlap)
    return <i64>at if at < starts[head + 1] and rows[at] == tail << 32 | overlap else -1


def mark_distinct(table, links_in, distinct_out):
    """Clears the mark of each link of the table that repeats an earlier one or its twin."""
    cdef const u32* starts = <u32*>address(table.starts, 4)
    cdef const u64* rows = <u64*>address(table.rows, 8)
    cdef const Link* links = <Link*>address(links_in, 4)
    cdef u8* distinct = <u8*>address(distinct_out, 1)
    cdef Buffer marks = Buffer()
    cdef u8* seen = marks.zeroed(len(table.rows))
    cdef Link link
    cdef i64 i, at
    for i in range(<i64>len(links_in)):
        link = links[i]
        if link.tail > link.head ^ 1:
            link.tail, link.head = link.head ^ 1, link.tail ^ 1
        at = place_of(starts, rows, link.tail, link.head, link.overlap) if link.overlap >= 0 else -1
        if at >= 0:
            distinct[i], seen[at] = not seen[at], True


def find_links(table, links_in, places_out):
    """1 + each link's place in the table, or 0."""
    cdef const u32* starts = <u32*>address(table.starts, 4)
    cdef const u64* rows = <u64*>address(table.rows, 8)
    cdef const Link* links = <Link*>address(links_in, 4)
    cdef u32* places = <u32*>address(places_out, 4)
    cdef i64 i
    for i in range(<i64>len(links_in)):
        places[i] = links[i].overlap >= 0 and place_of(starts, rows, links[i].tail, links[i].head, links[i].overlap) + 1


def find_steps(table, sides_in, stated_in, overlaps_out):
    """The overlap of the link into each step after the first, or -1: the least one, unless one is stated."""
    cdef const u32* starts = <u32*>address(table.starts, 4)
    cdef const u64* rows = <u64*>address(table.rows, 8)
    cdef const u32* sides = <u32*>address(sides_in, 4)
    cdef const i64* stated = NULL if stated_in is None else <i64*>address(stated_in, 8)
    cdef i64* overlaps = <i64*>address(overlaps_out, 8)
    cdef i64 i, count = len(sides_in)
    cdef u64 at
    for i in range(1, count):
        if stated and stated[i - 1] >= 0:
            overlaps[i] = stated[i - 1] if place_of(starts, rows, sides[i - 1], sides[i], stated[i - 1]) >= 0 else -1
        else:
            at = at_least(starts, rows, sides[i], <u64>sides[i - 1] << 32)
            overlaps[i] = <i64><u32>rows[at] if at < starts[sides[i] + 1] and rows[at] >> 32 == sides[i - 1] else -1


def all_land(table, starts_in):
    """Whether every arrival is from a side with a base, and at a base."""
    cdef const u32* starts = <u32*>address(table.starts, 4)
    cdef const u64* rows = <u64*>address(table.rows, 8)
    cdef const i64* bases = <i64*>address(starts_in, 8)
    cdef u64 side, i
    for side in range(<u64>len(table.starts) - 1):
        for i in range(starts[side], starts[side + 1]):
            if <u32>rows[i] >= bases[(side >> 1) + 1] - bases[side >> 1]:
                return False
    return True
