"""Looks for a read near a candidate of its mate, along the graph's own walks.

    known    =====>                       Every side within a fragment's length is read once, breadth first, and its
    lost            ......  <=====        words are looked up among the lost read's. That also measures a fragment
                                          where the reference cannot: across a large allele, or with no paths.
"""

cimport cython

from nength_cli.align._alignment cimport Step
from nength_cli.align._letters cimport Letters
from nength_cli.align._local cimport ANY_LOSS, Effort, turned
from nength_cli.align._words cimport Rolling, Words, end_of, roll
from nength_cli.index._segments cimport Segments, Side, departure, departures_from, twin_of
from nength_cli.index.bases cimport SPAN, Bases, bases_of
from nength_cli.mapping._candidates cimport Candidates, candidate
from nength_cli.native._buffer cimport Buffer, extend
from nength_cli.native._memo cimport Memo, note, wipe
from nength_cli.native.machine cimport i64, u64

cdef enum:
    MOST_SIDES = 600
    MOST_TRIES = 24
    DROP = 20  # in matches


cdef struct Visit:
    Side side
    u64 offset
    i64 distance  # the bases of the fragment before it
    Rolling rolling


@cython.final
cdef class Rescue:
    def __init__(self, Segments segments, Letters letters):
        self.segments, self.words, self.links, self.queue, self.seen = (
            segments, Words(letters), Buffer(), Buffer(), Memo()
        )

    cdef int scout(
        self, Candidates known, u64 number, Candidates lost, bint lost_is_second, i64 longest
    ) except -1 nogil:
        cdef const Step* step = <Step*>known.steps.data + candidate(known, number).steps
        cdef Visit visit = Visit(step.side, step.entry, candidate(known, number).start, Rolling(0, 0)), child
        cdef u64 i, low, high, span, vertex, end, diagonal = 0, taken = 0, tries = 0, read = 0
        cdef i64 found, last = -1
        cdef Link* link
        cdef Bases bases
        if self.held != lost.at:
            self.words.hold(turned(self.words.letters, lost.at + lost.length), lost.length)
        self.held, self.queue.size, candidate(known, number).was_scouted = lost.at, 0, True
        wipe(self.seen)
        while True:
            while visit.offset < visit.side.length and visit.distance < longest:
                span = min(<u64>SPAN, visit.side.length - visit.offset)
                bases = bases_of(self.segments, &visit.side, visit.offset, span)
                for i in range(span):
                    end = 0 if bases.other >> i & 1 else 1 << ((bases.low >> i & 1) + 2 * (bases.high >> i & 1))
                    end = end_of(self.words, visit.rolling.word) if roll(&visit.rolling, end) else 0
                    vertex = visit.side.first + visit.offset + i
                    if not end or vertex - end == diagonal:
                        continue
                    diagonal, vertex, end = vertex - end, twin_of(&visit.side, vertex), lost.length - end + 1
                    found = lost.holder(vertex, end)
                    if found < 0 and tries < MOST_TRIES:
                        found, tries = lost.try_anchor(vertex, end, Effort(0, 0, ANY_LOSS), 1), tries + 1
                    if found >= 0 and not candidate(lost, found).is_final:
                        found = lost.refine(found, Effort(DROP * lost.scoring.match, 0, ANY_LOSS))
                    if found >= 0 and found != last:
                        link, last = <Link*>extend(self.links, sizeof(Link)), found
                        link.candidates[lost_is_second], link.candidates[not lost_is_second] = found, number
                        link.fragment = visit.distance + i + end
                visit.offset, visit.distance, read = visit.offset + span, visit.distance + span, read + span
            if visit.distance < longest and self.queue.size < MOST_SIDES * sizeof(Visit) and read < 8 * longest:
                departures_from(self.segments, visit.side.number, &low, &high)
                for i in range(low, high):
                    child = visit
                    child.offset = departure(self.segments, i, &child.side)
                    if note(self.seen, child.side.first, child.offset, self.queue.size)[0] == self.queue.size:
                        (<Visit*>extend(self.queue, sizeof(Visit)))[0] = child
            if taken == self.queue.size // sizeof(Visit):
                return 0
            visit, taken = (<Visit*>self.queue.data)[taken], taken + 1
