"""Aligns a query to the last few places of a plain text, and finds where the best alignments start.

    text        ......[ band ]..........          A slice of 56 letters is a word. Only each slice's top row is
    slice 0           \\      \\                    kept, and its columns are made again for the traceback.
    slice 1            \\      \\
    ends                [ count ]                 The traceback from a cell depends on that cell alone, so two ends
                                                  of one copy, whose alignments meet, get the same start.
"""

cimport cython

from nength_cli.align._letters cimport Letters, matches
from nength_cli.align.myers cimport FAR, ROWS, Column, cell, rising_from, take_base
from nength_cli.native._buffer cimport Buffer, check_signals, resize
from nength_cli.native.machine cimport i64, u8, u32, u64


@cython.final
cdef class Linear:
    def __init__(self, Letters letters):
        self.letters, self.labels = letters, 4 if letters.dna else letters.label_count
        self.equal, self.tops, self.columns, self.outcomes, self.traces = [Buffer() for _ in range(5)]

    cdef int begin(self, u64 at, u64 length, u64 budget) except -1 nogil:
        """From here on, `at` and `length` are of the letters between the PAMs."""
        cdef i64 i, label
        self.at, self.length = at + self.letters.before, length - self.letters.before - self.letters.after
        self.budget, self.slices = budget, (self.length + ROWS - 1) // ROWS
        cdef u64* equal = <u64*>self.equal.zeroed(8 * self.labels * self.slices)
        for i in range(self.length):
            for label in range(self.labels):
                equal[i // ROWS * self.labels + label] |= <u64>matches(self.letters, self.at + i, label) << (i % ROWS)
        return 0

    cdef int align(self, const u8* text, i64 size, i64 count) except -1 nogil:
        """Leaves an outcome for each of the text's last `count` letters. A place is a number of its letters."""
        cdef i64 i, number, place, before = self.letters.before, after = self.letters.after
        cdef i64 first = size - count + 1 - after  # the place at which the free letters stop, for the first outcome
        self.text, self.size = text, size
        # Item i of a row r is the place r + lowest + i.
        self.lowest, self.width = first - self.length - self.budget, count + 2 * self.budget
        cdef u32* tops = <u32*>resize(self.tops, 4 * self.width * (self.slices + 1))
        cdef Outcome* outcomes = <Outcome*>resize(self.outcomes, count * sizeof(Outcome))
        cdef i64* traces = <i64*>resize(self.traces, 8 * count)
        cdef const Column* columns = NULL
        for i in range(self.width):
            tops[i] = 0 if self.spells(self.at - before, before, self.lowest + i - before) else FAR
        for number in range(self.slices):
            columns = self.fill(number)
        for i in range(count):
            outcomes[i] = Outcome(tops[self.slices * self.width + self.budget + i], 0)
            if outcomes[i].cost > self.budget or not self.spells(self.at + self.length, after, first + i):
                outcomes[i].cost = FAR
        for i in range(count):
            traces[i] = first + i
            if outcomes[i].cost > min(outcomes[max(i - 1, 0)].cost, outcomes[min(i + 1, count - 1)].cost, self.budget):
                traces[i] = -1
        for number in range(self.slices - 1, -1, -1):
            if number < self.slices - 1:
                columns = self.fill(number)
            place = first = -1  # the last that was traced, and where that led
            for i in range(count):
                if traces[i] >= 0:
                    if traces[i] != place:
                        place, first = traces[i], self.trace(number, columns, traces[i])
                    traces[i] = first
        for i in range(count):
            if traces[i] >= 0:
                outcomes[i].span = size - count + 1 + i - (traces[i] - before)
        return 0

    cdef bint spells(self, i64 letter, i64 count, i64 place) noexcept nogil:
        """Whether the text has there any of the PAMs, the first of which starts at `letter`."""
        cdef i64 i, _
        if place < 0 or place + count > self.size:
            return False
        for _ in range(<i64>self.letters.variants):
            for i in range(count):
                if not matches(self.letters, letter + i, self.text[place + i]):
                    break
            else:
                return True
            letter += self.letters.before + self.length + self.letters.after
        return False

    cdef Column* fill(self, i64 number) except NULL nogil:
        """Makes a slice's bottom row. Returns its columns, which are numbered as the items of its top row."""
        cdef i64 i, rows = min(<i64>ROWS, self.length - ROWS * number), origin = ROWS * number + self.lowest
        cdef Column* columns = <Column*>resize(self.columns, (self.width + rows) * sizeof(Column))
        cdef const u64* equal = <u64*>self.equal.data + number * self.labels
        cdef u32* top = <u32*>self.tops.data + number * self.width
        cdef Column column = rising_from(FAR)
        for i in range(self.width + rows):
            if 0 < origin + i <= self.size and column.first < FAR:
                take_base(&column, equal[self.text[origin + i - 1]], top[i] if i < self.width else FAR)
            else:
                column = rising_from(top[i] if i < self.width and 0 <= origin + i <= self.size else FAR)
            columns[i] = column
            if i >= rows:
                top[self.width + i - rows] = min(cell(&column, rows), <i64>FAR)
        if number & 1023 == 1023:
            check_signals()
        return columns

    cdef i64 trace(self, i64 number, const Column* columns, i64 place) noexcept nogil:
        """From a place on a slice's bottom row to one whose top cell was given. A diagonal step is preferred."""
        cdef i64 origin = ROWS * number + self.lowest, row = min(<i64>ROWS, self.length - ROWS * number)
        cdef const u64* equal = <u64*>self.equal.data + number * self.labels
        cdef const u32* top = <u32*>self.tops.data + number * self.width
        cdef i64 i = place - origin, cost = cell(columns + i, row), wrong
        while row or i >= self.width or top[i] != cost:
            if row and i and origin + i > 0:
                wrong = ~equal[self.text[origin + i - 1]] >> (row - 1) & 1
                if cell(columns + i - 1, row - 1) + wrong == cost:
                    i, row, cost = i - 1, row - 1, cost - wrong
                    continue
            if row and columns[i].rises >> (row - 1) & 1:
                row -= 1
            else:
                i -= 1
            cost -= 1
        return origin + i
