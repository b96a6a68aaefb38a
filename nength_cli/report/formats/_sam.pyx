"""SAM from `map`: each read's alignments on the reference, by the SAM specification's section 1.4.

    r  99  chr1  481  60  100M  =  801  420  ACGT...  IIII...  NM:i:0  MD:Z:100  AS:i:100  MC:Z:100M  MQ:i:60

Every record has all of its read's bases, so a clip is always soft.
"""

from libc.stdio cimport snprintf
from libc.stdlib cimport llabs
from libc.string cimport memcmp, memcpy

from nength_cli.align._alignment cimport Alignment
from nength_cli.align._local cimport turned
from nength_cli.formats.reads._alignments cimport Parts, after_tag, parts_of
from nength_cli.formats.reads._reads cimport FIRST_MATE, PAIRED, REVERSE, SECOND_MATE, UNMAPPED, mate_mark
from nength_cli.mapping._candidates cimport BESIDE, SECONDARY, Candidate, Candidates, Choice, candidate
from nength_cli.mapping._mapper cimport Origin, Sink
from nength_cli.native._buffer cimport Buffer, address, append, extend, room
from nength_cli.native.machine cimport NONE, i64, load64, ones, u8, u16, u64
from nength_cli.native.text cimport put, put_byte, put_column, put_number
from nength_cli.paths._coordinates cimport Position
from nength_cli.paths._projection cimport Part, Projector

from nength_cli.errors import NengthError, shown
from nength_cli.iupac import STANDS_FOR

cdef enum:
    PROPER = 0x2
    MATE_UNMAPPED = 0x8
    MATE_REVERSE = 0x20
    IS_SECONDARY = 0x100
    FAILED = 0x200  # its sequencer's checks
    IS_SUPPLEMENTARY = 0x800
    LONGEST_NAME = 254
    # A short read with four gaps is in a tandem repeat, whose alleles can be laid along the reference in many ways.
    RAGGED = 8
    RAGGED_LETTERS = 300
    RAGGED_QUALITY = 20
    NEAR = 2000  # bases from its mate, within which that settles a read's visit


cdef struct Line:
    u64 part
    u64 kind  # 0, IS_SUPPLEMENTARY or IS_SECONDARY
    u64 quality
    i64 score


cdef struct Lines:  # of one read
    u64 first
    u64 stop


cdef class Sam(Sink):
    cdef Projector projector
    cdef Alignment alignment
    cdef Buffer lines, dropped
    cdef const u8* names  # of the sequences, end to end
    cdef const u64* name_starts  # for each path, where its sequence's is and how long
    cdef bytes read_group
    cdef const char* group_tag
    cdef u8[256] as_base, as_name
    cdef public int given  # the input is: 0 neither, 1 SAM, 2 BAM
    cdef object held

    def __init__(self, Projector projector, bytes names, name_starts, bytes read_group, dropped):
        """`read_group` is a whole tag or nothing, and `dropped` the tags of the input that are not kept."""
        self.is_on_reference = True
        self.projector, self.alignment, self.lines = projector, Alignment(projector.aligner.segments), Buffer()
        self.held, self.names, self.name_starts = (names, name_starts), names, <u64*>address(name_starts, 8)
        self.read_group, self.group_tag, self.dropped = read_group, read_group, Buffer()
        self.dropped.zeroed(1 << 16)
        for tag in dropped:
            self.dropped.data[ord(tag[0]) + 256 * ord(tag[1])] = True
        for byte in range(256):
            letter = chr(byte).upper().replace("U", "T") if byte < 128 else ""
            self.as_base[byte] = ord(letter if letter in STANDS_FOR else "N")
            self.as_name[byte] = byte if 33 <= byte < 127 and byte != c"@" else c"_"

    cdef int write(self, const Origin* origins, Candidates first, Candidates second, bint is_proper) except -1 nogil:
        cdef Position nowhere = Position(NONE, False, 0)
        cdef Lines one, other
        self.projector.clear()
        self.lines.size = 0
        self.project(first, nowhere, &one)
        if second is None:
            self.doubt(one, False)
            return self.put_read(first, origins, None, one, Lines(0, 0), 0)
        self.project(second, self.position_of(one), &other)
        if one.first < one.stop and self.primary(one).is_ambiguous and other.first < other.stop:
            self.project(first, self.position_of(other), &one)
        cdef const Part* a = self.primary(one)
        cdef const Part* b = self.primary(other)
        cdef bint are_near = a and b and a.path == b.path and llabs(a.start - b.start) < NEAR
        self.doubt(one, are_near and not b.is_ambiguous)
        self.doubt(other, are_near and not a.is_ambiguous)
        is_proper = is_proper and a and b and self.same_sequence(a, b) and a.reverse != b.reverse
        self.proper += 2 * is_proper
        self.put_read(first, origins, second, one, other, PAIRED | FIRST_MATE | PROPER * is_proper)
        return self.put_read(second, origins + 1, first, other, one, PAIRED | SECOND_MATE | PROPER * is_proper)

    cdef int project(self, Candidates read, Position near, Lines* lines) except -1 nogil:
        """If the primary has no place on the reference, the next part that has one is primary."""
        cdef const Choice* chosen = <Choice*>read.chosen.data
        cdef const Candidate* own
        cdef u64 i, part, count, kind
        lines.first = self.lines.size // sizeof(Line)
        self.projector.aligner.scoring = read.scoring
        for i in range(read.chosen.size // sizeof(Choice)):
            own, part = candidate(read, chosen[i].candidate), self.projector.parts.size // sizeof(Part)
            if chosen[i].kind == SECONDARY and self.lines.size == lines.first * sizeof(Line):
                break
            read.load(chosen[i].candidate, self.alignment)
            count = self.projector.project(
                self.alignment, read.at, read.length, &own.beside if own.known == BESIDE else NULL, near
            )
            for part in range(part, part + (min(count, 1) if chosen[i].kind == SECONDARY else count)):
                kind = IS_SUPPLEMENTARY if self.lines.size > lines.first * sizeof(Line) else 0
                (<Line*>extend(self.lines, sizeof(Line)))[0] = Line(
                    part, IS_SECONDARY if chosen[i].kind == SECONDARY else kind, chosen[i].quality,
                    own.score if i else max(own.score, read.graph_score),
                )
        lines.stop = self.lines.size // sizeof(Line)
        return 0

    cdef inline Part* part_of(self, u64 line) noexcept nogil:
        return <Part*>self.projector.parts.data + (<Line*>self.lines.data)[line].part

    cdef inline Part* primary(self, Lines lines) noexcept nogil:
        return self.part_of(lines.first) if lines.first < lines.stop else NULL

    cdef Position position_of(self, Lines lines) noexcept nogil:
        cdef const Part* part = self.primary(lines)
        return Position(part.path, False, part.start) if part else Position(NONE, False, 0)

    cdef void doubt(self, Lines lines, bint is_settled) noexcept nogil:
        """One place in the graph may be several on the reference, unless a mate has settled which."""
        cdef Line* line
        cdef const Part* part
        cdef u64 i
        for i in range(lines.first, lines.stop):
            line, part = <Line*>self.lines.data + i, self.part_of(i)
            line.quality = 0 if part.is_ambiguous and not is_settled else line.quality
            if part.run_count > RAGGED and part.last - part.first < RAGGED_LETTERS:
                line.quality = min(line.quality, <u64>RAGGED_QUALITY)

    cdef inline bint same_sequence(self, const Part* one, const Part* other) noexcept nogil:
        """Fragments of one sequence share their name's place."""
        return self.name_starts[2 * one.path] == self.name_starts[2 * other.path]

    cdef inline i64 start_of(self, const Part* part) noexcept nogil:
        return self.projector.coordinates.paths.facts[part.path].origin + part.start

    cdef int put_read(
        self, Candidates read, const Origin* origin, Candidates mate, Lines lines, Lines mate_lines, u64 flags
    ) except -1 nogil:
        cdef const Part* other = self.primary(mate_lines)
        cdef const Part* part
        cdef const Part* placed
        cdef const Line* line
        cdef u64 i
        flags |= origin.read.flags & FAILED
        if flags & PAIRED:
            flags |= (MATE_REVERSE * other.reverse) if other else MATE_UNMAPPED
        self.mapped += lines.first < lines.stop
        self.sure += lines.first < lines.stop and (<Line*>self.lines.data)[lines.first].quality >= 30
        for i in range(lines.first, max(lines.stop, lines.first + 1)):
            line, part = <Line*>self.lines.data + i, self.part_of(i) if i < lines.stop else NULL
            placed = part if part else other  # an unmapped read stands with its mate
            self.put_name(origin - (flags & SECOND_MATE != 0), flags & PAIRED)
            put_column(self.text, flags | ((line.kind | REVERSE * part.reverse) if part else UNMAPPED))
            self.put_place(placed, NULL)
            put_column(self.text, line.quality if part else 0)
            put_byte(self.text, c"\t")
            self.put_cigar(part, read.length)
            self.put_place((other if other else self.primary(lines)) if flags & PAIRED else NULL, placed)
            self.put_span(part, other, flags)
            self.put_bases(read, origin, part and part.reverse)
            if part:
                put(self.text, b"\tNM:i:")
                put_number(self.text, part.edits)
                put(self.text, b"\tMD:Z:")
                append(self.text, self.projector.mds.data + part.md, part.md_size)
                put(self.text, b"\tAS:i:")
                put_number(self.text, line.score)
                if lines.stop > lines.first + 1 and line.kind != IS_SECONDARY:
                    self.put_other_parts(lines, i, read.length)
            if other:
                put(self.text, b"\tMC:Z:")
                self.put_cigar(other, mate.length)
                put(self.text, b"\tMQ:i:")
                put_number(self.text, (<Line*>self.lines.data)[mate_lines.first].quality)
            if self.group_tag[0]:
                put(self.text, self.group_tag)
            if self.given:
                self.put_kept_tags(origin)
            put_byte(self.text, c"\n")
        return 0

    cdef int put_name(self, const Origin* first, bint is_mate) except -1 nogil:
        """Mates have one name, so a mate's number goes, if the other's differs."""
        cdef u64 i, mark = first.name_size, size = first.name_size
        if is_mate and (size != first[1].name_size or memcmp(first.name, first[1].name, size)):
            mark = mate_mark(first.name, size)
        if size - 2 * (mark < size) > LONGEST_NAME:
            with gil:
                raise NengthError(
                    f"the name of read {shown(first.name[:size])} is over SAM's limit of {LONGEST_NAME} bytes"
                )
        cdef u8* out = room(self.text, size + 1)
        cdef u8* start = out
        for i in range(size):
            out[0] = self.as_name[first.name[i]]
            out += mark == size or not mark - 1 <= i <= mark
        out[0] = c"*"
        self.text.size += max(out - start, 1)
        return 0

    cdef int put_place(self, const Part* part, const Part* own) except -1 nogil:
        if not part:
            return put(self.text, b"\t*\t0")
        put_byte(self.text, c"\t")
        if own and self.same_sequence(part, own):
            put_byte(self.text, c"=")
        else:
            self.put_sequence(part)
        return put_column(self.text, self.start_of(part) + 1)

    cdef inline int put_sequence(self, const Part* part) except -1 nogil:
        return append(self.text, self.names + self.name_starts[2 * part.path], self.name_starts[2 * part.path + 1])

    cdef int put_cigar(self, const Part* part, i64 length) except -1 nogil:
        if not part:
            return put_byte(self.text, c"*")
        cdef const u64* runs = <u64*>self.projector.cigars.data + part.runs
        cdef const char* operations = b"MMID"
        cdef u64 i, clipped = length - part.last if part.reverse else part.first
        if clipped:
            put_number(self.text, clipped)
            put_byte(self.text, c"S")
        for i in range(part.run_count):
            put_number(self.text, runs[i] >> 2)
            put_byte(self.text, operations[runs[i] & 3])
        clipped = length - (part.last - part.first) - clipped
        if clipped:
            put_number(self.text, clipped)
            put_byte(self.text, c"S")
        return 0

    cdef int put_span(self, const Part* part, const Part* mate, u64 flags) except -1 nogil:
        """TLEN: from the leftmost mapped base to the rightmost, and positive for the record that starts first."""
        if not (part and mate and self.same_sequence(part, mate)):
            return put(self.text, b"\t0")
        cdef i64 start = self.start_of(part), other = self.start_of(mate)
        cdef bint is_later = start > other if start != other else (
            part.reverse if part.reverse != mate.reverse else flags & SECOND_MATE
        )
        put(self.text, <char*>b"\t-" if is_later else <char*>b"\t")
        return put_number(
            self.text, max(start + part.stop - part.start, other + mate.stop - mate.start) - min(start, other)
        )

    cdef int put_bases(self, Candidates read, const Origin* origin, bint reverse) except -1 nogil:
        cdef u64 i, length = read.length
        if not length:
            return put(self.text, b"\t*\t*")
        cdef const u8* text = self.projector.letters.text
        cdef const u8* qualities = origin.qualities
        cdef u8* out = extend(self.text, 2 * length + 2)
        cdef u8 odd = 0
        text += turned(self.projector.letters, read.at + length) if reverse else read.at
        out[0] = out[length + 1] = c"\t"
        for i in range(length):
            odd |= (text[i] != c"A") & (text[i] != c"C") & (text[i] != c"G") & (text[i] != c"T")
        memcpy(out + 1, text, length)
        for i in range(length if odd else 0):
            out[i + 1] = self.as_base[text[i]]
        out += length + 2
        if not qualities[0]:
            out[0], self.text.size = c"*", self.text.size - length + 1
        elif reverse:
            for i in range(length):
                out[i] = qualities[length - 1 - i]
        else:
            memcpy(out, qualities, length)
        return 0

    cdef int put_other_parts(self, Lines lines, u64 own, i64 length) except -1 nogil:
        cdef const Line* line
        cdef const Part* part
        cdef const char* tag = b"\tSA:Z:"
        cdef u64 i
        for i in range(lines.first, lines.stop):
            line, part = <Line*>self.lines.data + i, self.part_of(i)
            if i != own and line.kind != IS_SECONDARY:
                put(self.text, tag)
                tag = b""
                self.put_sequence(part)
                put_byte(self.text, c",")
                put_number(self.text, self.start_of(part) + 1)
                put(self.text, <char*>b",-," if part.reverse else <char*>b",+,")
                self.put_cigar(part, length)
                put_byte(self.text, c",")
                put_number(self.text, line.quality)
                put_byte(self.text, c",")
                put_number(self.text, part.edits)
                put_byte(self.text, c";")
        return 0

    cdef int put_kept_tags(self, const Origin* origin) except -1 nogil:
        cdef bint binary = self.given == 2
        cdef Parts parts = parts_of(origin.raw, origin.read, binary)
        cdef const u8* tag = parts.tags
        cdef const u8* after
        while tag < parts.end:
            after = after_tag(tag, parts.end, binary)
            if after - tag > 3 and not self.dropped.data[<u16>load64(tag + (not binary))]:
                if binary:
                    put_tag(self.text, tag, after)
                else:
                    append(self.text, tag, after - tag)
            tag = after
        return 0


cdef int put_tag(Buffer out, const u8* tag, const u8* end) except -1 nogil:
    """From BAM's form to SAM's."""
    cdef u8 kind = tag[2]
    cdef const u8* value = tag + 3
    cdef u64 size, bits
    cdef float real
    put_byte(out, c"\t")
    append(out, tag, 2)
    put_byte(out, c":")
    put_byte(out, kind if kind in b"AZHBf" else c"i")
    put_byte(out, c":")
    if kind in b"AZH":
        return append(out, value, end - value - (kind != c"A"))
    if kind == c"B":
        kind, value = tag[3], tag + 8
        put_byte(out, kind)
    size = 1 if kind in b"cC" else 2 if kind in b"sS" else 4
    while value + size <= end:
        if tag[2] == c"B":
            put_byte(out, c",")
        bits, value = load64(value) & ones(8 * size), value + size
        if kind == c"f":
            memcpy(&real, &bits, 4)
            bits = snprintf(<char*>room(out, 32), 32, b"%.9g", <double>real)
            out.size += bits
        elif kind in b"csi" and bits >> (8 * size - 1):
            put_byte(out, c"-")
            put_number(out, ones(8 * size) + 1 - bits)
        else:
            put_number(out, bits)
    return 0
