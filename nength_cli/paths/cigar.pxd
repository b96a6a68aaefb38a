"""A CIGAR beside the letters and the bases that it aligns. `kinds` has a bit for the base of each byte, or none."""

from nength_cli.align._alignment cimport DELETION, INSERTION, MATCH
from nength_cli.native._buffer cimport Buffer, append, push64
from nength_cli.native.machine cimport i64, u8, u64
from nength_cli.native.text cimport put_byte, put_number


cdef inline int move_gaps_left(
    const u8* kinds, const u64* runs, u64 count, const u8* letters, const u8* bases, Buffer out
) except -1 nogil:
    """Adds the runs to `out`, with each gap as far left as gives the same columns. The first run keeps a base."""
    cdef u64 i, size, moved, operation, matched = 0, first = out.size
    cdef const u8* gapped
    cdef u64* last
    for i in range(count):  # `matched` columns lie between `out` and the pointers
        operation, size, moved = runs[i] & 3, runs[i] >> 2, 0
        if operation == MATCH:
            matched, letters, bases = matched + size, letters + size, bases + size
            continue
        gapped = letters if operation == INSERTION else bases
        letters, bases = letters + size * (operation == INSERTION), bases + size * (operation == DELETION)
        while True:
            while matched > (out.size == first) and kinds[(gapped - 1)[0]] == kinds[(gapped - 1)[size]] > 0:
                gapped, matched, moved = gapped - 1, matched - 1, moved + 1
            last = <u64*>(out.data + out.size) - 1
            if matched or last[0] & 3 != operation:
                break
            # It has met a gap of its kind, and the two go on as one.
            gapped, size, out.size = gapped - (last[0] >> 2), size + (last[0] >> 2), out.size - 8
            if (last - 1)[0] & 3 == MATCH:
                matched, out.size = (last - 1)[0] >> 2, out.size - 8
        if matched:
            push64(out, matched << 2 | MATCH)
        push64(out, size << 2 | operation)
        matched = moved
    return push64(out, matched << 2 | MATCH)


cdef inline i64 describe(
    const u8* kinds, const u64* runs, u64 count, const u8* letters, const u8* bases, Buffer md
) except -1 nogil:
    """Adds SAM's MD, and returns its NM."""
    cdef u64 i, j, size, same = 0, edits = 0
    for i in range(count):
        size = runs[i] >> 2
        if runs[i] & 3 == MATCH:
            for j in range(size):
                if kinds[letters[j]] & kinds[bases[j]]:
                    same += 1
                else:
                    put_number(md, same)
                    put_byte(md, bases[j])
                    same, edits = 0, edits + 1
        elif runs[i] & 3 == DELETION:
            put_number(md, same)
            put_byte(md, c"^")
            append(md, bases, size)
            same = 0
        edits += size * (runs[i] & 3 != MATCH)
        letters, bases = letters + size * (runs[i] & 3 != DELETION), bases + size * (runs[i] & 3 != INSERTION)
    put_number(md, same)
    return edits
