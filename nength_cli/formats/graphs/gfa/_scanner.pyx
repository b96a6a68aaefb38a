"""Reads the bulk of a GFA: S and L lines, and the steps of P and W lines, in their usual form.

    S <tab> name <tab> letters [<tab> tags]                               12+,13-,15+
    L <tab> name <tab> strand <tab> name <tab> strand <tab> 0M or * [<tab> tags]      >12<13>15

It decides nothing and reports nothing. At anything else it stops, and Python reads that line.
"""

from libc.string cimport memchr

from nength_cli.formats.graphs._table cimport Table, known_number
from nength_cli.native._buffer cimport Buffer, address, append, extend, room
from nength_cli.native.machine cimport i64, load64, lowest_bit, u8, u32, u64
from nength_cli.native.text cimport put, put_byte

cdef enum:
    TAB = 9
    STEPS_AT_ONCE = 1024


def scan(Table table, block, u64 start, u64 stop):
    """Takes whole lines, each with its newline. Returns where the first one starts that it has not read."""
    cdef const u8* text = <u8*>address(block, 1)
    cdef const u8* line
    cdef const u8* newline
    cdef const u8* end
    while start < stop:
        line = text + start
        if stop - start < 6 or line[1] != TAB or (line[0] != 83 and line[0] != 76):
            break
        newline = <u8*>memchr(line, 10, stop - start)
        end = newline - ((newline - 1)[0] == 13)
        table.line += 1
        if (end - 1)[0] <= 32 or not (
            segment(table, line + 2, end) if line[0] == 83 else link(table, line + 2, end)
        ):
            table.line -= 1
            break
        start = newline + 1 - text
    return start


cdef inline const u8* field_end(const u8* at, const u8* end) noexcept:
    while at < end and at[0] != TAB:
        at += 1
    return at


cdef inline int segment(Table table, const u8* name, const u8* end) except -1:
    cdef const u8* sequence = field_end(name, end) + 1
    cdef u64 i, size
    cdef u8 other = False
    if sequence == name + 1 or sequence >= end:
        return False
    cdef const u8* tags = <u8*>memchr(sequence, TAB, end - sequence)
    size = (tags if tags else end) - sequence
    for i in range(size):
        other |= <u8>((sequence[i] | 32) - 97) > 25
    if other or not size or not table.define(table.number(name, sequence - 1 - name), sequence, size, size):
        return False
    append(table.segment_notes, sequence + size, end - sequence - size)
    put_byte(table.segment_notes, 10)
    return True


cdef inline bint is_strand(const u8* at, const u8* end) noexcept:
    return at + 2 < end and (at[0] == 43 or at[0] == 45) and at[1] == TAB


cdef inline int link(Table table, const u8* tail, const u8* end) except -1:
    cdef const u8* tail_end = field_end(tail, end)
    if not is_strand(tail_end + 1, end):
        return False
    cdef const u8* head = tail_end + 3
    cdef const u8* head_end = field_end(head, end)
    if not is_strand(head_end + 1, end):
        return False
    cdef const u8* cigar = head_end + 3
    cdef const u8* at = cigar
    cdef int overlap = 0
    while <u8>(at[0] - 48) < 10 and at < cigar + 9:
        overlap = 10 * overlap + at[0] - 48
        at += 1
    if at[0] != (42 if at == cigar else 77) or (cigar[0] == 48 and at > cigar + 1) or (at + 1 < end and at[1] != TAB):
        return False
    cdef u32 tail_side = 2 * table.number(tail, tail_end - tail) + (tail_end[1] == 45)
    table.link(tail_side, 2 * table.number(head, head_end - head) + (head_end[1] == 45), overlap)
    if at == cigar:
        put(table.link_notes, b"=*")
    append(table.link_notes, at + 1, end - at - 1)
    put_byte(table.link_notes, 10)
    return True


cdef inline i64 quick_number(Table table, const u8* at, const u8** after) noexcept:
    """For a known name of up to 9 digits, with 10 bytes to read. Otherwise -1."""
    cdef u64 word = load64(at) ^ <u64>0x3030303030303030ULL
    cdef u64 others = (word | word + <u64>0x7676767676767676ULL) & <u64>0x8080808080808080ULL
    cdef u64 digits = lowest_bit(others) >> 3 if others else 8
    if digits == 0 or at[0] == 48:
        return -1
    word <<= 64 - 8 * digits
    word = word * 2561 >> 8 & <u64>0x00FF00FF00FF00FFULL
    word = word * 6553601 >> 16 & <u64>0x0000FFFF0000FFFFULL
    word = word * <u64>42949672960001ULL >> 32
    if digits == 8 and <u8>(at[8] - 48) < 10:
        word, digits = 10 * word + at[8] - 48, 9
    after[0] = at + digits
    return known_number(table.names, word)


def walk_sides(Table table, bytes walk):
    """2 x the name's number + strand for each step of >a<b. None for any other form."""
    cdef const u8* at = walk
    cdef const u8* end = at + len(walk)
    cdef const u8* after = NULL
    cdef Buffer found = Buffer()
    cdef u32* sides
    cdef u64 count
    cdef i64 number
    if at == end or at[0] | 2 != 62:
        return None
    room(found, len(walk) // 2)  # enough for a long walk, whose names are long
    while at < end:
        sides, count = <u32*>extend(found, 4 * STEPS_AT_ONCE), 0
        while at < end and count < STEPS_AT_ONCE:
            number = quick_number(table, at + 1, &after) if at + 11 < end else -1
            if number < 0 or after[0] | 2 != 62:
                after = at + 1
                while after < end and after[0] | 2 != 62:
                    after += 1
                number = table.number(at + 1, after - at - 1)
            sides[count] = 2 * number + (at[0] == 60)
            at, count = after, count + 1
        found.size -= 4 * (STEPS_AT_ONCE - count)
    return found


def path_sides(Table table, bytes steps):
    """The same for a+,b-. It gives up at the first other form, and has then met no name that is not a step."""
    cdef const u8* at = steps
    cdef const u8* end = at + len(steps)
    cdef const u8* after = NULL
    cdef Buffer found = Buffer()
    cdef u32* sides
    cdef u64 count
    cdef i64 number
    if at == end or memchr(at, 59, end - at):
        return None
    room(found, len(steps) // 2)  # as for a walk
    while at < end:
        sides, count = <u32*>extend(found, 4 * STEPS_AT_ONCE), 0
        while at < end and count < STEPS_AT_ONCE:
            number = quick_number(table, at, &after) if at + 11 < end else -1
            if number < 0 or (after[0] != 43 and after[0] != 45) or after[1] != 44:
                after = at
                while after < end and after[0] != 44:
                    after += 1
                after -= 1
                if after <= at or (after[0] != 43 and after[0] != 45):
                    return None
                number = table.number(at, after - at)
            sides[count] = 2 * number + (after[0] == 45)
            at, count = after + 2, count + 1
        found.size -= 4 * (STEPS_AT_ONCE - count)
    return found
