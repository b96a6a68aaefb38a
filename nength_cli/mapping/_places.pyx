"""Where each candidate lies on the reference, and so which of them are one place.

    haplotype        ,------[ read ]------------,        A read in an allele of its own is looked for in the
    reference    ===L---[ about here ]-----------R===    reference's, about as far from L or R as it is itself.
"""

cimport cython
from libc.stdlib cimport llabs

from nength_cli.align._alignment cimport Blocks, Step, blocks_of, next_block
from nength_cli.align.walking cimport twin_side
from nength_cli.index._segments cimport Side
from nength_cli.mapping._candidates cimport (
    BESIDE, GUESSED, NO_SCORE, NOWHERE, ON_REFERENCE, UNASKED, Candidate, Candidates, Choice, are_rivals, candidate,
    candidate_count, is_between,
)
from nength_cli.native.machine cimport NONE, i64, u64
from nength_cli.paths._coordinates cimport Position
from nength_cli.paths._projection cimport Anchor, Projector

cdef enum:
    NEAR = 60  # bases between the positions of two alleles of one place, and more the further they are from an anchor
    SEARCHED = 400  # bases on either side of a guess
    FURTHEST = 2000  # from an anchor, for a guess


@cython.final
cdef class Places:
    def __init__(self, Projector projector):
        self.projector, self.coordinates, self.least_score = projector, projector.coordinates, projector.least_score

    cdef int find(self, Candidates read, u64 number) except -1 nogil:
        cdef Candidate* own = candidate(read, number)
        if own.known != UNASKED:
            return 0
        cdef Blocks blocks = blocks_of(
            <Step*>read.steps.data + own.steps, <u64*>read.runs.data + own.runs, own.run_count
        )
        cdef Position position
        cdef i64 anchored = 0, longest = 0
        own.known, own.position.path, own.leeway = NOWHERE, NONE, 0
        while 2 * anchored <= own.stop - own.start and next_block(&blocks):
            if self.coordinates.position(&blocks.step.side, blocks.offset, &position):
                anchored += blocks.size
                if min(<i64>blocks.size, 8) > longest:  # the first that is solid
                    position.along -= own.start + <i64>blocks.letter
                    own.known, own.position, longest = ON_REFERENCE, position, min(<i64>blocks.size, 8)
                    own.beside.segment = blocks.step.side.number >> 1
        if 2 * anchored > own.stop - own.start or not self.coordinates.paths.count:
            return 0
        return self.find_beside(read, own, anchored)

    cdef int find_beside(self, Candidates read, Candidate* own, i64 anchored) except -1 nogil:
        cdef const Step* first = <Step*>read.steps.data + own.steps
        cdef const Step* last = first + own.step_count - 1
        cdef Side twin = twin_side(&last.side)
        cdef Position[2] guesses
        cdef u64[2] segments
        cdef i64[2] steps
        cdef i64 i, way, low, high, least = max(self.least_score, read.scoring.match * anchored + 1)
        if anchored:
            return self.look(read, own, own.position, SEARCHED, own.beside.segment, least)
        steps[0] = self.coordinates.upstream(&first.side, first.entry, &guesses[0], &segments[0])
        steps[1] = self.coordinates.upstream(&twin, twin.length - last.stop, &guesses[1], &segments[1])
        guesses[1].reverse, guesses[1].along = not guesses[1].reverse, -1 - guesses[1].along
        low, high, own.anchors[0], own.anchors[1] = guesses[0].along, guesses[1].along, guesses[0], guesses[1]
        guesses[0].along += steps[0] - own.start
        guesses[1].along -= steps[1] + own.stop - 1
        if guesses[0].path == guesses[1].path and guesses[0].reverse == guesses[1].reverse and low <= high:
            for way in range(2):  # what lies beyond the bubble does not run beside it
                guesses[way].along = max(min(guesses[way].along, high - read.length // 2), low - read.length // 2)
        for i in range(2):
            way = i ^ (guesses[0].path == NONE or (guesses[1].path != NONE and steps[1] < steps[0]))
            if guesses[way].path == NONE or (i and guesses[0].along == guesses[1].along):
                break
            if not i:
                own.known, own.position, own.leeway, own.is_adrift = GUESSED, guesses[way], steps[way] // 8, True
            if (
                steps[way] <= FURTHEST
                and self.look(read, own, guesses[way], SEARCHED + steps[way] // 8, segments[way], least)
            ):
                own.is_adrift = False
                break
        return 0

    cdef int look(
        self, Candidates read, Candidate* own, Position around, i64 reach, u64 segment, i64 least
    ) except -1 nogil:
        """Returns whether the read aligns there."""
        cdef Anchor found
        cdef i64 stop = around.along + read.length + reach
        around.along -= reach
        self.projector.aligner.scoring = read.scoring
        if self.projector.look_between(read.at, own.start, own.stop, around, stop, segment, &found) < least:
            return False
        own.known, own.beside, own.position, own.leeway = BESIDE, found, found.position, 0
        own.position.along -= found.letter
        return True

    cdef int settle(self, Candidates read, i64 margin) except -1 nogil:
        """Finds those that are within a margin of the best, and unites the alleles of one place."""
        cdef u64 i, j
        cdef i64 least = candidate(read, read.best).rank - margin
        cdef const Candidate* one
        cdef const Candidate* other
        for i in range(candidate_count(read)):
            if candidate(read, i).heir == i and candidate(read, i).rank >= least:
                self.find(read, i)
        for i in range(candidate_count(read)):
            one = candidate(read, i)
            for j in range(candidate_count(read) if one.known == BESIDE or one.known == GUESSED else 0):
                other = candidate(read, j)
                if (
                    i == j or one.heir != i or other.heir != j or other.known == UNASKED
                    or min(one.score, other.score) < 0 or not are_rivals(one, other)
                ):
                    continue
                if one.position.path == other.position.path and one.position.reverse == other.position.reverse:
                    if (
                        llabs(one.position.along - other.position.along) <= NEAR + read.length // 16 + one.leeway
                        + other.leeway
                    ):
                        read.unite(i, j)
        return 0

    cdef i64 count_alleles(self, Candidates read, Candidate* own) except -1 nogil:
        cdef const Step* steps = <Step*>read.steps.data + own.steps
        cdef Position position = Position(NONE, False, 0), last = position
        cdef u64 i
        if own.alleles < 0:
            own.alleles = 0
            for i in range(own.step_count):  # at each step off the reference, and each that skips some of it
                self.coordinates.position(&steps[i].side, steps[i].entry, &position)
                own.alleles += position.path == NONE or (position.path == last.path and position.along != last.along)
                last, last.along = position, position.along + steps[i].stop - steps[i].entry
        return own.alleles

    cdef int leave_the_drifting(self, Candidates read) except -1 nogil:
        """For SAM, if the primary is adrift: of its rivals, only those that run beside it are left, to stand for it.
        Returns whether it was."""
        if not read.chosen.size or not candidate(read, (<Choice*>read.chosen.data).candidate).is_adrift:
            return False
        read.adrift = candidate(read, (<Choice*>read.chosen.data).candidate)[0]
        read.graph_score = read.adrift.score
        self.set_aside(read)
        return True

    cdef int set_aside(self, Candidates read) except -1 nogil:
        """They keep their seeds, and lose their scores."""
        cdef Candidate* own
        cdef u64 i
        read.best = -1
        for i in range(candidate_count(read)):
            own = candidate(read, i)
            if own.heir != i or own.score < 0:
                continue
            self.find(read, i)
            if (
                own.known == GUESSED
                or (are_rivals(own, &read.adrift) and not is_between(own.position, read.adrift.anchors))
            ):
                own.score, own.rank, own.is_final = NO_SCORE, NO_SCORE, True
            elif read.best < 0 or own.rank > candidate(read, read.best).rank:
                read.best = i
        return 0
