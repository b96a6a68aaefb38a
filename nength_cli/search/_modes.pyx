"""What to match. Each mode turns reads into tasks for the matcher, and finished tasks into matches.

    read      ACGTTGCAxTTGACC
    whole     [------------->     one task, a hit only if it reaches the end
    prefix    [------>            one task, a hit wherever it stops
    k-mers    [--> [--> ...       a task at each start
    MEMs      [------>  <--[-->   forwards to an end; backwards from beyond it to the next start
"""

from nength_cli.formats.reads._reads cimport Batch, Read
from nength_cli.index._states cimport COST_BITS
from nength_cli.native._buffer cimport Buffer, append, check_signals, extend, push64
from nength_cli.native.machine cimport NONE, u32, u64
from nength_cli.native.sorting cimport sort_keys
from nength_cli.search._matcher cimport WAVE, Matcher, Task
from nength_cli.search._receiver cimport Match, Receiver


cdef inline void set_task(Task* task, Batch batch, u64 read, u64 start, u64 length, u64 least) noexcept nogil:
    task.least, task.row = least, 0
    task.at, task.length, task.read, task.start = batch.reads[read].at + start, length, read, start


cdef class Mode:
    cdef Matcher matcher
    cdef Receiver receiver
    cdef Buffer ends
    cdef Match[WAVE] matches
    cdef Task[WAVE] tasks
    cdef u64 held, size
    cdef bint both_ways

    def __init__(self, Matcher matcher, Receiver receiver, u64 size):
        """`size` is k, or the least length of a MEM."""
        self.matcher, self.receiver, self.size, self.ends = matcher, receiver, size, Buffer()
        matcher.locates, matcher.stops_at_best = not receiver.only_whether, receiver.only_best or receiver.only_whether

    def run(self, Batch batch):
        with nogil:
            self.held = self.ends.size = 0
            self.matcher.letters.encode(batch, self.both_ways)
            self.search(batch)
            self.hand_over(batch)

    cdef int search(self, Batch batch) except -1 nogil:
        with gil:
            raise NotImplementedError

    cdef inline int report(self, Batch batch, Task* task, bint whole, bint whole_span) except -1 nogil:
        """With `whole`, a task that stopped short is a miss. With `whole_span`, a miss has the task's length."""
        cdef Match* match = &self.matches[self.held]
        cdef bint several = task.unsettled
        if several:
            self.matcher.settle(batch, task)
        match.read, match.start, match.first, match.count = task.read, task.start, self.ends.size // 8, 0
        match.budget = self.matcher.budget_for(task.length) if self.matcher.tolerant else 0
        match.stop = task.start + (task.length if whole_span else task.matched)
        if task.matched and (task.matched == task.length or not whole):
            if several:
                append(self.ends, self.matcher.ends.data, self.matcher.ends.size)
            else:
                push64(self.ends, <u64>task.row << COST_BITS)
            match.count = self.ends.size // 8 - match.first
        self.held += 1
        return self.hand_over(batch) if self.held == WAVE or self.ends.size > 1 << 17 else 0

    cdef int hand_over(self, Batch batch) except -1 nogil:
        self.receiver.add(batch, self.matches, self.held, <u64*>self.ends.data)
        self.held = self.ends.size = 0
        return 0

    cdef int search_from_starts(self, Batch batch, bint whole) except -1 nogil:
        cdef u64 i, count, length, first = 0
        while first < batch.count:
            count = min(<u64>WAVE, batch.count - first)
            for i in range(count):
                length = batch.reads[first + i].length
                set_task(&self.tasks[i], batch, first + i, 0, length, length if whole else 1)
            self.matcher.forget()
            self.matcher.start(self.tasks, count)
            for i in range(count):
                self.report(batch, &self.tasks[i], whole, False)
            first += count
        return 0


cdef class Whole(Mode):
    cdef int search(self, Batch batch) except -1 nogil:
        self.matcher.measures = self.receiver.measures
        return self.search_from_starts(batch, True)


cdef class Prefix(Mode):
    cdef int search(self, Batch batch) except -1 nogil:
        return self.search_from_starts(batch, False)


cdef class Kmers(Mode):
    cdef int search(self, Batch batch) except -1 nogil:
        cdef u64 i, count, length, read = 0, start = 0, waves = 0
        self.matcher.measures = False
        while read < batch.count:
            count = 0
            self.matcher.forget()
            while count < WAVE and read < batch.count:
                length = batch.reads[read].length
                set_task(&self.tasks[count], batch, read, start, self.size if length >= self.size else 0, self.size)
                count += 1
                start += 1
                if start + self.size > length:
                    read, start = read + 1, 0
            self.matcher.start(self.tasks, count)
            for i in range(count):
                self.report(batch, &self.tasks[i], True, True)
            waves += 1
            if waves % 4096 == 0:
                check_signals()
        return 0


cdef struct Hunt:  # for the next MEM of one read
    u32 read
    u32 low  # it starts no earlier than this
    u32 high  # and, while bisecting, no later than this
    u32 reach  # and it stops no earlier than this
    u32 stage
    u32 found


cdef enum:
    EXTENDING  # forwards from `low`, where a MEM starts if the match is long enough
    SEEKING  # for the first start whose match gets to `reach`
    BISECTING


cdef class Mems(Mode):
    """A stretch inside a match matches too, so the stops of the longest matches never go back.

    The next MEM therefore starts where the first match does that gets past the last stop. DNA finds that
    start with one walk of the reverse complement, and other alphabets bisect.
    """

    cdef Buffer found, order

    def __init__(self, Matcher matcher, Receiver receiver, u64 size):
        super().__init__(matcher, receiver, size)
        self.both_ways, self.found, self.order = matcher.letters.dna, Buffer(), Buffer()

    cdef int search(self, Batch batch) except -1 nogil:
        cdef Hunt[WAVE] hunts
        cdef u64 i, count, kept, first = 0, rounds = 0
        cdef Task* task
        while first < batch.count:
            count = min(<u64>WAVE, batch.count - first)
            for i in range(count):
                hunts[i] = Hunt(first + i, 0, 0, 0, EXTENDING, False)
            first += count
            self.found.size = self.order.size = 0
            self.matcher.forget()
            while count:
                for i in range(count):
                    self.ask(batch, &hunts[i], &self.tasks[i])
                self.matcher.start(self.tasks, count)
                kept = 0
                for i in range(count):
                    if self.answer(batch, &hunts[i], &self.tasks[i]):
                        hunts[kept] = hunts[i]
                        kept += 1
                count, rounds = kept, rounds + 1
                if rounds % 4096 == 0:
                    check_signals()
            sort_keys(<u64*>self.order.data, self.order.size // 8)
            for i in range(self.order.size // 8):
                task = <Task*>self.found.data + <u32>(<u64*>self.order.data)[i]
                self.report(batch, task, False, False)
        return 0

    cdef inline void ask(self, Batch batch, const Hunt* hunt, Task* task) noexcept nogil:
        cdef const Read* read = batch.reads + hunt.read
        cdef u64 start
        if hunt.stage == EXTENDING:
            set_task(task, batch, hunt.read, hunt.low, read.length - hunt.low, self.size)
            if self.receiver.only_first:
                task.length = min(task.length, self.size)
        elif self.both_ways:
            set_task(task, batch, hunt.read, 0, hunt.reach - hunt.low, NONE)
            task.at = 2 * self.matcher.letters.count - read.at - hunt.reach
        else:
            start = hunt.reach - self.size if hunt.stage == SEEKING else (hunt.low + hunt.high) // 2
            set_task(task, batch, hunt.read, start, hunt.reach - start, NONE)

    cdef inline int answer(self, Batch batch, Hunt* hunt, Task* task) except -1 nogil:
        """Returns whether the hunt goes on."""
        cdef Task unsettled = task[0]
        if task.unsettled:
            self.matcher.settle(batch, task)
        if hunt.stage == EXTENDING:
            if task.matched >= self.size:
                self.keep(&unsettled, hunt)
                if self.receiver.only_first:
                    return False
            hunt.reach, hunt.stage = hunt.low + task.matched + 1, SEEKING
            hunt.low += 1
        elif self.both_ways:
            hunt.low = hunt.reach - task.matched
            hunt.stage = EXTENDING if task.matched >= self.size else SEEKING
        else:
            if task.matched == task.length:
                hunt.high, hunt.stage = task.start, BISECTING
            else:
                hunt.low = task.start + 1
            if hunt.stage == BISECTING and hunt.low >= hunt.high:
                hunt.stage = EXTENDING
        if hunt.stage != SEEKING:
            return True
        if max(<u64>hunt.reach, hunt.low + self.size) <= batch.reads[hunt.read].length:
            hunt.reach = max(<u64>hunt.reach, hunt.low + self.size)
            return True
        if not hunt.found:
            unsettled = Task(0, 0, 0, 0, False, hunt.read, 0, 0, 0)
            self.keep(&unsettled, hunt)
        return False

    cdef inline int keep(self, const Task* task, Hunt* hunt) except -1 nogil:
        push64(self.order, <u64>hunt.read << 32 | self.found.size // sizeof(Task))
        (<Task*>extend(self.found, sizeof(Task)))[0] = task[0]
        hunt.found = True
        return 0
