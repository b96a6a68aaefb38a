"""Spares a shard the queries that its screen rules out, at one look each.

    read    ......[ 26 bases T G].........[ 26 bases T G]....       A string that the screen lacks is on no walk.
"""

from nength_cli.formats.reads._reads cimport Batch
from nength_cli.index.screen cimport SCREENED, bits_of, ends_in_tg, word_of
from nength_cli.native._buffer cimport Buffer, address
from nength_cli.native.machine cimport bits_from, lowest_bit, ones, prefetch, u8, u64
from nength_cli.search._matcher cimport WAVE, Matcher, Task

cdef enum:
    LOOKS = 6
    STRIDE = 22


cdef class Screened(Matcher):
    cdef Matcher exact
    cdef const u64* words
    cdef u64 word_count
    cdef object held
    cdef Task[WAVE] passed
    cdef Buffer found  # a byte for each read that some shard has whole, so that no miss of it need be measured

    def __init__(self, Matcher exact, screen, Buffer found):
        super().__init__(exact.letters, None)
        self.exact, self.ends, self.held, self.found = exact, exact.ends, screen, found
        self.words, self.word_count = <u64*>address(screen, 1), len(screen) // 8

    cdef void forget(self) noexcept nogil:
        self.exact.forget()

    cdef int settle(self, Batch batch, Task* task) except -1 nogil:
        return self.exact.settle(batch, task)

    cdef int start(self, Task* tasks, u64 count) except -1 nogil:
        cdef const u8* low = self.letters.low
        cdef const u8* high = self.letters.high
        cdef const u8* found = NULL if self.found is None else self.found.data
        cdef u8[WAVE + 1] going
        cdef u64[WAVE] places, wanted
        cdef u64 i, look, at, ends, lows, highs, kept
        cdef Task* task
        self.exact.measures, self.exact.locates = self.measures, self.locates
        for i in range(count):
            going[i], tasks[i].matched, tasks[i].unsettled = i, 0, False
        for look in range(LOOKS):
            for i in range(count):
                task, places[i], wanted[i], at = tasks + going[i], 0, 0, look * STRIDE + SCREENED - 2
                if at + 2 > task.length or task.least < task.length:
                    continue
                ends = ends_in_tg(bits_from(low, task.at + at), bits_from(high, task.at + at))
                ends &= ones(min(task.length - at, 56))
                if ends and (not self.measures or (found and found[task.read])):
                    at = task.at + at + lowest_bit(ends) + 1 - SCREENED
                    lows, highs = bits_from(low, at) & ones(SCREENED), bits_from(high, at) & ones(SCREENED)
                    places[i], wanted[i] = word_of(lows, highs, self.word_count), bits_of(lows, highs)
                    prefetch(self.words + places[i])
            kept = 0
            for i in range(count):
                going[kept] = going[i]
                kept += self.words[places[i]] & wanted[i] == wanted[i]
            count = kept
        for i in range(count):
            self.passed[i] = tasks[going[i]]
        self.exact.start(self.passed, count)
        for i in range(count):
            tasks[going[i]] = self.passed[i]
        return 0
