"""Extends a seed along the graph's walks with mismatches alone, 56 bases at a time, and clips where it scores best.

    query    ====x=======|====x==x=xx=xx        Depth first, and the allele whose first base matches before the
    walks    ------------+--------------        others. A walk is dropped once it cannot beat the best, so after
                          `--------             a perfect one no other is read.
"""

cimport cython

from nength_cli.align._alignment cimport MATCH, SUBSTITUTION, Alignment, Scoring, add_run, begin_alignment, go_on
from nength_cli.align._letters cimport Letters
from nength_cli.align.hamming cimport unequal
from nength_cli.align.walking cimport exits_at, next_fork, take_exit
from nength_cli.index._segments cimport Segments, Side
from nength_cli.index.bases cimport SPAN, Bases, bases_of
from nength_cli.native._buffer cimport Buffer, extend, push32
from nength_cli.native._memo cimport Memo, note, wipe
from nength_cli.native.machine cimport NONE, i64, lowest_bit, ones, u8, u32, u64

cdef enum:
    DROP = 4  # mismatches' worth below a walk's peak, where it ends
    FEW_LEGS = 10  # past which walks that meet again are remembered
    MOST_LEGS = 1024


cdef inline u64 wrong_in(Gapless gapless, const Side* side, u64 offset, u64 at, u64 span) noexcept nogil:
    cdef Bases bases = bases_of(gapless.segments, side, offset, span)
    return (unequal(gapless.letters, bases, at) | bases.other) & ones(span)


@cython.final
cdef class Gapless:
    def __init__(self, Segments segments, Letters letters):
        self.segments, self.letters, self.legs, self.stack, self.scores = segments, letters, Buffer(), Buffer(), Memo()

    cdef i64 align(
        self, const Side* side, u64 offset, bint back, u64 at, u64 count, const Scoring* scoring, Alignment out
    ) except -1 nogil:
        """Aligns up to `count` letters from `at` on. Returns how far it falls short of a perfect match of them all."""
        cdef i64 score, peak, entry, best = 0 if count else scoring.clip, step = scoring.match + scoring.mismatch
        cdef u64 i, number, stop, done, span, wrong, same, low, high, first, best_leg = 0, best_done = 0
        cdef u64* known
        cdef u32* stack
        cdef Leg* child
        cdef Leg leg = Leg(side[0], offset, 0, NONE, 0, 0)
        self.legs.size = self.stack.size = number = 0
        (<Leg*>extend(self.legs, sizeof(Leg)))[0] = leg
        wipe(self.scores)
        while True:
            score, peak, done, offset = leg.score, leg.peak, leg.done, leg.offset
            if score + scoring.match * <i64>(count - done) + scoring.clip <= best:
                peak = score + DROP * step
            stop = next_fork(self.segments, &leg.side, offset, back)
            while offset < stop and done < count and score + DROP * step > peak:
                span = min(<u64>SPAN, stop - offset, count - done)
                wrong, first = wrong_in(self, &leg.side, offset, at + done, span), 0
                while score + DROP * step > peak:  # `score` is of the letters before `first`
                    same = lowest_bit(wrong | <u64>1 << span)
                    score += scoring.match * <i64>(same - first)
                    peak = max(peak, score)
                    if score + scoring.clip * (done + same == count) > best:
                        best, best_leg, best_done = score + scoring.clip * (done + same == count), number, done + same
                    if not wrong:
                        break
                    score, first, wrong = score - scoring.mismatch, same + 1, wrong & (wrong - 1)
                offset, done = offset + span, done + span
            if done < count and score + DROP * step > peak and self.legs.size < MOST_LEGS * sizeof(Leg):
                side, first = &leg.side, self.stack.size // 4
                exits_at(self.segments, side, offset, back, &low, &high)
                for i in range(low, high + (offset < side.length)):
                    entry = fork(self, i if i < high else NONE, leg, number, offset, back)
                    if entry < 0:
                        continue
                    child = <Leg*>(self.legs.data + self.legs.size) - 1
                    child.done, child.score, child.peak = done, score, peak
                    if self.legs.size > FEW_LEGS * sizeof(Leg):
                        known = note(self.scores, child.side.first + entry, done, 0)
                        if <i64>known[0] > score + DROP * step:
                            continue
                        known[0] = score + DROP * step + 1
                    push32(self.stack, self.legs.size // sizeof(Leg) - 1)
                    stack, same = <u32*>self.stack.data, self.stack.size // 4 - 1
                    # The top of the stack is the first child that matches, which is mostly the reference's.
                    child = <Leg*>self.legs.data + stack[same - (same > first)]
                    if same > first and not wrong_in(self, &child.side, child.offset, at + done, 1):
                        stack[same - 1], stack[same] = stack[same], stack[same - 1]
            if not self.stack.size:
                break
            self.stack.size -= 4
            number = (<u32*>(self.stack.data + self.stack.size))[0]
            leg = (<Leg*>self.legs.data)[number]
        best = scoring.match * <i64>count + scoring.clip - best
        self.record(best_leg, at, best_done, best == 0, out)
        return best

    cdef i64 align_to_text(
        self, const u8* text, u64 size, u64 at, u64 count, const Scoring* scoring, Alignment out
    ) except -1 nogil:
        cdef const u8* kinds = self.letters.stands_for
        cdef const u8* letters = self.letters.text + at
        cdef i64 score = 0, peak = 0, best = 0 if count else scoring.clip, step = scoring.match + scoring.mismatch
        cdef u64 i, first = 0, stop = 0
        for i in range(min(size, count)):
            score += scoring.match if kinds[letters[i]] & kinds[text[i]] else -scoring.mismatch
            peak = max(peak, score)
            if score + scoring.clip * (i + 1 == count) > best:
                best, stop = score + scoring.clip * (i + 1 == count), i + 1
            elif score + DROP * step <= peak:
                break
        begin_alignment(out, at)
        for i in range(stop):
            if not kinds[letters[i]] & kinds[text[i]]:
                add_run(out, MATCH, i - first)
                add_run(out, SUBSTITUTION, 1)
                first = i + 1
        add_run(out, MATCH, stop - first)
        return scoring.match * <i64>count + scoring.clip - best

    cdef int record(self, u64 last, u64 at, u64 count, bint is_exact, Alignment out) except -1 nogil:
        cdef const Leg* legs = <Leg*>self.legs.data
        cdef const u32* order
        cdef const Leg* leg
        cdef u64 i, done, stop, span, wrong, first
        begin_alignment(out, at)
        self.stack.size = 0
        while last != NONE:
            push32(self.stack, last)
            last = legs[last].parent
        order = <u32*>self.stack.data
        for i in range(self.stack.size // 4, 0, -1):
            leg, stop = legs + order[i - 1], legs[order[i - 2]].done if i > 1 else count
            if stop > leg.done:
                go_on(out, &leg.side, leg.offset, leg.offset + stop - leg.done)
            done = stop if is_exact else leg.done
            while done < stop:
                span, first = min(<u64>SPAN, stop - done), 0
                wrong = wrong_in(self, &leg.side, leg.offset + done - leg.done, at + done, span)
                while wrong:
                    add_run(out, MATCH, lowest_bit(wrong) - first)
                    add_run(out, SUBSTITUTION, 1)
                    first, wrong = lowest_bit(wrong) + 1, wrong & (wrong - 1)
                add_run(out, MATCH, span - first)
                done += span
        return add_run(out, MATCH, count * is_exact)


cdef inline i64 fork(Gapless gapless, u64 link, Leg leg, u64 number, u64 offset, bint back) except -2 nogil:
    """Adds the leg that follows over a link, or with NONE in the same side. Returns its offset, or else -1."""
    cdef Side head = leg.side
    cdef i64 entry = offset if link == NONE else take_exit(gapless.segments, link, &leg.side, offset, back, &head)
    if entry >= 0:
        (<Leg*>extend(gapless.legs, sizeof(Leg)))[0] = Leg(head, entry, 0, number, 0, 0)
    return entry
