"""What the reports of walks share, with or without edits."""

from nength_cli.formats.reads._reads cimport Batch, Read
from nength_cli.index._names cimport put_name_of
from nength_cli.index._sections cimport damaged
from nength_cli.index._segments cimport Segments
from nength_cli.native._buffer cimport Buffer
from nength_cli.native.machine cimport count_bits, lowest_bit, u8, u32, u64
from nength_cli.native.sorting cimport sort_unique
from nength_cli.native.text cimport put, put_byte, put_column, put_number, put_padded
from nength_cli.report._output cimport Output
from nength_cli.report._report cimport rank_of
from nength_cli.align._letters cimport Letters
from nength_cli.search._receiver cimport Match


cdef inline int put_query_columns(Buffer out, Batch batch, const Match* match) except -1 nogil:
    cdef const Read* read = batch.reads + match.read
    put_padded(out, batch.names + read.name, read.name_size)
    put_column(out, read.length)
    put_column(out, match.start)
    put_column(out, match.stop)
    return put(out, b"\t+\t")


cdef inline int put_side(Buffer out, Segments segments, u64 side) except -1 nogil:
    put_byte(out, 62 - 2 * (side & 1))
    return put_name_of(out, segments.names, side >> 1)


cdef inline int put_counts(Buffer out, u64 total, u64 start, u64 bases, u64 same, u64 cost) except -1 nogil:
    """From the walk's length to the start of the CIGAR."""
    put_column(out, total)
    put_column(out, start)
    put_column(out, start + bases)
    put_column(out, same)
    put_column(out, same + cost)
    put(out, b"\t255\tNM:i:")
    put_number(out, cost)
    return put(out, b"\tcg:Z:")


cdef inline u8 cs_letter(Letters letters, u64 at) noexcept nogil:
    """For DNA only a, c, g, t and n."""
    cdef u8 letter = letters.text[at] | 32
    cdef u64 bases = letters.stands_for[letters.text[at]]
    if not letters.dna:
        return letter if 97 <= letter <= 122 else 110
    return <u32>0x67746361 >> 8 * lowest_bit(bases) if count_bits(bases) == 1 else 110


cdef inline int put_touched(Output output, Segments segments, Buffer touched, u64 cost) except -1 nogil:
    """A line `rank name` for each of these segments."""
    cdef u64* numbers = <u64*>touched.data
    cdef u64 i
    for i in range(sort_unique(numbers, touched.size // 8, 0)):
        if numbers[i] >= segments.count:
            return damaged()
        output.open_row(rank_of(segments, numbers[i]), cost)
        put_number(output.text, rank_of(segments, numbers[i]))
        put_byte(output.text, 9)
        put_name_of(output.text, segments.names, numbers[i])
        put_byte(output.text, 10)
        output.close_row()
    return 0
