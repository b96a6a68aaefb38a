"""Writes S and L lines, and steps, from a graph and the notes kept beside it.

    kind   its note                                                           the line
    S      [*] [=length] [tab tags]    * if empty and so written; = if GFA 2  S name [length] sequence tags
    L      [=overlap] [tab tags]       = unless it was written as nM          L from strand to strand overlap tags
    L      E or F, id, tab, the rest   F if it runs against its strands       E id from to ...
    P      the fields after the steps                                         P name steps ...
    W      the five fields before the walk, and the tags                      W ... walk tags
    V, O   the whole line; V is a path, O is anything else
"""

from libc.string cimport memchr

from nength_cli.native._buffer cimport Buffer, address, append
from nength_cli.native.machine cimport i64, u8, u32, u64
from nength_cli.native.text cimport put, put_byte, put_number

cdef enum:
    FULL = 1 << 20


cdef struct Texts:
    const u8* text
    const i64* starts


cdef struct Lines:
    const u8* at
    const u8* end


cdef Texts texts(text, starts) except *:
    return Texts(<u8*>address(text, 1), <i64*>address(starts, 8))


cdef Lines lines(notes) except *:
    return Lines(<u8*>address(notes, 1), <u8*>address(notes, 1) + <u64>len(notes))


cdef inline Lines next_line(Lines* notes) except *:
    cdef Lines line = Lines(notes.at, <u8*>memchr(notes.at, 10, notes.end - notes.at))
    if line.end == NULL:
        raise LookupError("a record has no note")
    notes.at = line.end + 1
    return line


cdef inline const u8* first_tab(Lines note) noexcept:
    while note.at < note.end and note.at[0] != 9:
        note.at += 1
    return note.at


cdef inline int put_text(Buffer out, const Texts* texts, u64 i) except -1:
    return append(out, texts.text + texts.starts[i], texts.starts[i + 1] - texts.starts[i])


cdef class Records:
    cdef Texts names, sequences
    cdef Lines segment_notes, link_notes
    cdef const u8* kinds
    cdef const int* links
    cdef u64 segment, count
    cdef public u64 record
    cdef object held

    def __init__(self, graph):
        self.held, self.count, self.kinds = graph, len(graph.notes.kinds), <u8*>address(graph.notes.kinds, 1)
        self.names, self.sequences = texts(graph.names.text, graph.names.starts), texts(graph.text, graph.starts)
        self.segment_notes, self.link_notes = lines(graph.notes.segments), lines(graph.notes.links)
        self.links = <int*>address(graph.links, 4)

    def segments_and_links(self):
        """The lines from `record` on, up to one of another kind or about a megabyte."""
        cdef Buffer out = Buffer()
        while self.record < self.count and out.size < FULL:
            if self.kinds[self.record] == 83:
                self.put_segment(out, next_line(&self.segment_notes))
            elif self.kinds[self.record] == 76:
                self.put_link(out, next_line(&self.link_notes))
            else:
                break
            self.record += 1
        return out.data[:out.size]

    cdef int put_segment(self, Buffer out, Lines note) except -1:
        cdef bint star = note.at[0] == 42
        cdef const u8* tags = first_tab(note)
        put(out, b"S\t")
        put_text(out, &self.names, self.segment)
        put_byte(out, 9)
        if note.at[star] == 61:
            append(out, note.at + star + 1, tags - note.at - star - 1)
            put_byte(out, 9)
        if star:
            put_byte(out, 42)
        else:
            put_text(out, &self.sequences, self.segment)
        self.segment += 1
        return append(out, tags, note.end + 1 - tags)

    cdef int put_link(self, Buffer out, Lines note) except -1:
        cdef u8 form = note.at[0]
        cdef bint edge = form == 69 or form == 70
        cdef const u8* rest = first_tab(note) if edge else note.at + (form == 61)
        cdef int i
        put(out, <char*>b"E\t" if edge else <char*>b"L")
        append(out, note.at + 1, rest - note.at - 1 if edge else 0)
        for i in range(2):
            put_byte(out, 9)
            put_text(out, &self.names, self.links[i] >> 1)
            if not edge:
                put_byte(out, 9)
            put_byte(out, 43 + 2 * (self.links[i] & 1 ^ (form == 70)))
        if not edge:
            put_byte(out, 9)
            if form != 61:
                put_number(out, self.links[2])
                put_byte(out, 77)
        self.links += 3
        return append(out, rest, note.end + 1 - rest)


def steps_text(names_in, sides_in, bint as_walk):
    cdef Texts names = texts(names_in.text, names_in.starts)
    cdef const u32* sides = <u32*>address(sides_in, 4)
    cdef Buffer out = Buffer()
    cdef u64 i
    for i in range(<u64>len(sides_in)):
        if as_walk or i:
            put_byte(out, 62 - 2 * (sides[i] & 1) if as_walk else 44)
        put_text(out, &names, sides[i] >> 1)
        if not as_walk:
            put_byte(out, 43 + 2 * (sides[i] & 1))
    return out.data[:out.size]
