"""The alignments that have been found for one read, one for each place.

    candidate 0    a 40..90 | c 0..1 | d 0..99        Two that put some letter on one diagonal of one side are the
    candidate 1    a 40..90 | b 0..1 | d 0..99        same place, through other alleles or with other gaps. The
                                                      better is the other's heir. A seed on one is not extended.
"""

cimport cython

from nength_cli.align._alignment cimport (
    Alignment, Blocks, Scoring, Step, add_run, begin_alignment, blocks_of, letters_taken, next_block, step_count,
)
from nength_cli.align._local cimport Effort, LocalAligner
from nength_cli.native._buffer cimport Buffer, append, extend
from nength_cli.native._memo cimport Memo, note, recall, wipe
from nength_cli.native.machine cimport bits_from, i64, ones, u64


@cython.final
cdef class Candidates:
    def __init__(self, LocalAligner aligner, i64 least_score):
        self.aligner, self.least_score, self.diagonals = aligner, least_score, Memo()
        self.every, self.steps, self.runs, self.seeds, self.chosen = [Buffer() for _ in range(5)]

    cdef void begin(self, u64 at, u64 length, const Scoring* scoring) noexcept nogil:
        self.at, self.length, self.scoring, self.best, self.was_seeded_again = at, length, scoring[0], -1, False
        self.every.size = self.steps.size = self.runs.size = self.seeds.size = self.chosen.size = 0
        self.digest = bits_from(self.aligner.letters.low, at) & ones(min(length, 56))
        self.graph_score = 0
        wipe(self.diagonals)

    cdef i64 holder(self, u64 vertex, i64 done) noexcept nogil:
        """The candidate that has the last of `done` letters on that vertex, or -1."""
        cdef const u64* number = recall(self.diagonals, vertex + 1 - done, 0)
        if number and candidate(self, number[0]).start < done <= candidate(self, number[0]).stop:
            return heir_of(self, number[0])
        return -1

    cdef i64 try_anchor(self, u64 vertex, u64 done, Effort effort, u64 rarity) except -2 nogil:
        """Returns the candidate that now stands for the place, or -1 if it scores too little to be kept."""
        self.aligner.scoring = self.scoring
        cdef i64 score = self.aligner.align(vertex, self.at, self.length, done, effort)
        cdef u64 number = candidate_count(self)
        if score < self.least_score:
            return -1
        cdef Candidate* new = <Candidate*>extend(self.every, sizeof(Candidate))
        new.start = self.aligner.alignment.at - self.at
        new.score, new.stop = score, new.start + letters_taken(self.aligner.alignment)
        new.rank = score - self.scoring.clip * ((new.start > 0) + (new.stop < self.length))
        new.vertex, new.done, new.heir, new.rarity = vertex, done, number, rarity
        new.is_final, new.was_scouted, new.known = self.aligner.is_best, False, UNASKED
        new.support[0] = new.support[1] = new.alleles = -1
        new.is_adrift, new.total = False, -NO_SCORE  # it needs no mate looked for until it has been paired
        new.steps, new.step_count = self.steps.size // sizeof(Step), step_count(self.aligner.alignment)
        new.runs, new.run_count = self.runs.size // 8, self.aligner.alignment.runs.size // 8
        append(self.steps, self.aligner.alignment.steps.data, self.aligner.alignment.steps.size)
        append(self.runs, self.aligner.alignment.runs.data, self.aligner.alignment.runs.size)
        if self.best < 0 or new.rank > candidate(self, self.best).rank:
            self.best = number
        cdef Blocks blocks = blocks_of(
            <Step*>self.steps.data + new.steps, <u64*>self.runs.data + new.runs, new.run_count
        )
        cdef u64* known
        while next_block(&blocks):
            known = note(self.diagonals, blocks.step.side.first + blocks.offset - blocks.letter - new.start, 0, number)
            if (
                known[0] != number and candidate(self, known[0]).start < new.stop
                and new.start < candidate(self, known[0]).stop
            ):
                self.unite(known[0], number)
            known[0] = number
        return heir_of(self, number)

    cdef i64 refine(self, u64 number, Effort effort) except -2 nogil:
        """Tries gaps, from the candidate's own anchor."""
        cdef Candidate* old = candidate(self, number)
        old.is_final = True
        cdef i64 new = self.try_anchor(old.vertex, old.done, effort, old.rarity)
        if new >= 0:
            self.unite(number, new)
            candidate(self, heir_of(self, number)).is_final = True
        return heir_of(self, number)

    cdef void unite(self, u64 one, u64 other) noexcept nogil:
        one, other = heir_of(self, one), heir_of(self, other)
        if candidate(self, other).rank > candidate(self, one).rank:
            one, other = other, one
        candidate(self, other).heir = one
        candidate(self, one).rarity = min(candidate(self, one).rarity, candidate(self, other).rarity)
        candidate(self, one).was_scouted |= candidate(self, other).was_scouted
        self.best = heir_of(self, self.best) if self.best >= 0 else one

    cdef int load(self, u64 number, Alignment out) except -1 nogil:
        cdef const Candidate* own = candidate(self, number)
        cdef const u64* runs = <u64*>self.runs.data + own.runs
        cdef u64 i
        begin_alignment(out, self.at + own.start)
        append(out.steps, <Step*>self.steps.data + own.steps, own.step_count * sizeof(Step))
        for i in range(own.run_count):
            add_run(out, runs[i] & 3, runs[i] >> 2)
        return 0
