"""Aligns a gene from each of its leads that no earlier alignment has explained.

    leads    .  .  . .. .   .        .  . ..        Finder follows the graph's walks. _on_paths.pyx has the
    hits     [=============]        [=======]       subclass that follows each path's own sequence.
"""

from nength_cli.align._alignment cimport (
    MATCH, Alignment, Blocks, Scoring, Step, blocks_of, edits_of, letters_taken, next_block, steps_of,
)
from nength_cli.align._local cimport ANY_LOSS, Effort, LocalAligner
from nength_cli.formats.reads._reads cimport Batch
from nength_cli.genes._leads cimport Lead, Leads
from nength_cli.native._buffer cimport check_signals
from nength_cli.native._memo cimport Memo, note, recall, wipe
from nength_cli.native.machine cimport i64, u32, u64

cdef enum:
    AT_ONCE = 2048  # words
    NEARBY = 64  # letters on each side of a word, for a test with no gaps
    LIKELY = 18  # what they must add to its score
    MOST_WORK = 400_000  # groups of cells for each letter of a gene, at which the search gives up


cdef inline Blocks blocks_in(Alignment alignment) noexcept nogil:
    return blocks_of(<Step*>alignment.steps.data, <u64*>alignment.runs.data, alignment.runs.size // 8)


cdef class Finder:
    def __init__(self, Leads leads, Scoring scoring, double least_identity, double least_coverage):
        self.leads, self.letters, self.diagonals = leads, leads.letters, Memo()
        self.least_identity, self.least_coverage = least_identity, least_coverage
        self.aligner = LocalAligner(leads.segments, leads.letters)
        self.aligner.scoring = scoring

    def encode(self, Batch batch):
        self.letters.encode(batch, True)

    def find(self, Batch batch, u64 number, u64 size, u64 stride, i64 least_score):
        """With words of `size` letters. Returns the hits, and whether some of the search was given up."""
        cdef u64 i, first = 0, stop
        self.at, self.length, self.size = batch.reads[number].at, batch.reads[number].length, size
        self.least_score, self.hits = least_score, []
        self.gave_up = self.aligner.affine.gave_up = self.aligner.affine.work = self.leads.common = 0
        with nogil:
            self.begin()
            while first + size <= self.length and not self.gave_up:
                check_signals()
                stop = min(first + AT_ONCE * stride, self.length - size + 1)
                self.leads.find(self.at, self.length, first, stop, size, stride)
                for i in range(self.leads.found.size // sizeof(Lead)):
                    self.follow((<Lead*>self.leads.found.data)[i])
                    if self.aligner.affine.work > MOST_WORK * self.length:
                        self.gave_up = True
                        break
                first = stop
        return self.hits, self.gave_up or self.aligner.affine.gave_up or 2 * stride * self.leads.common > self.length

    cdef void begin(self) noexcept nogil:
        wipe(self.diagonals)

    cdef int is_likely(self, Lead lead) except -1 nogil:
        """Leaves the alignment, with no gaps, of the letters near the word."""
        cdef u64 first = lead.done - min(<u64>lead.done, self.size + NEARBY)
        cdef u64 stop = min(lead.done + NEARBY, self.length)
        cdef i64 score = self.aligner.align(
            lead.vertex, self.at + first, stop - first, lead.done - first, Effort(0, 0, ANY_LOSS)
        )
        return lead.is_tested or score >= self.aligner.scoring.match * <i64>self.size + LIKELY

    cdef int follow(self, Lead lead) except -1 nogil:
        """A diagonal is a vertex less a letter. It holds the letters of the last alignment that ran along it."""
        cdef const u64* known = recall(self.diagonals, lead.vertex + 1 - lead.done, 0)
        if (known and known[0] >> 32 < lead.done <= <u32>known[0]) or not self.is_likely(lead):
            return 0
        return self.follow_walks(lead, self.aligner.alignment)

    cdef int follow_walks(self, Lead lead, Alignment alignment) except -1 nogil:
        cdef const u64* known
        cdef u64 start = alignment.at - self.at, span = 0
        cdef Blocks blocks = blocks_in(alignment)
        cdef i64 score
        while not span and next_block(&blocks):  # another allele, which that alignment has weighed
            known = recall(self.diagonals, blocks.step.side.first + blocks.offset - blocks.letter - start, 0)
            span = known[0] if known and known[0] >> 32 < lead.done <= <u32>known[0] else 0
        if not span:
            score = self.aligner.align(lead.vertex, self.at, self.length, lead.done, full_effort())
            start = alignment.at - self.at
            span = start << 32 | (start + letters_taken(alignment))
            if self.is_enough(alignment, score):
                with gil:
                    self.keep(alignment, score, steps_of(alignment))
        blocks = blocks_in(alignment)
        while next_block(&blocks):
            note(self.diagonals, blocks.step.side.first + blocks.offset - blocks.letter - start, 0, span)[0] = span
        return 0

    cdef bint is_enough(self, Alignment alignment, i64 score) noexcept nogil:
        cdef double same = alignment.counts[MATCH]
        if score < self.least_score or 100 * same < self.least_identity * (same + edits_of(alignment)):
            return False
        return 100 * letters_taken(alignment) >= self.least_coverage * self.length

    cdef int keep(self, Alignment alignment, i64 score, tuple place) except -1:
        cdef u64 start = alignment.at - self.at, same = alignment.counts[MATCH]
        runs = alignment.runs.data[:alignment.runs.size]
        self.hits.append(
            (score, start, start + letters_taken(alignment), same, same + edits_of(alignment), runs, place)
        )
        return 0
