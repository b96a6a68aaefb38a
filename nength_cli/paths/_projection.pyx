"""Turns an alignment to the graph into alignments to the reference, as SAM has them.

    walk         ====a====~~~b~~~===c===>~d~~        Where the walk is on the reference it keeps its coordinates.
    reference    ====a====-----x-----===c=====       These anchors are chained, and the letters between them and
    CIGAR        9M       7M4D       7M     4S       beyond them are aligned to the reference's bases.

All is done along the read, and turned at the end if that is the minus strand. Anchors that fit no one chain, as
across an inversion, make further parts.
"""

cimport cython
from libc.stdlib cimport llabs

from nength_cli.align._affine cimport MOST_DROP, MOST_GAIN, NO_GOAL, Source
from nength_cli.align._alignment cimport (
    DELETION, INSERTION, MATCH, Alignment, Blocks, Scoring, Step, add_run, bases_taken, begin_alignment, blocks_of,
    edits_of, letters_taken, next_block,
)
from nength_cli.align._local cimport ANY_LOSS, Effort, LocalAligner, turned
from nength_cli.align._words cimport WORD, Rolling, Words, end_of, roll
from nength_cli.index._segments cimport Side
from nength_cli.native._buffer cimport Buffer, extend, push64, resize
from nength_cli.native._memo cimport Memo, note, wipe
from nength_cli.native.machine cimport NONE, i64, load64, store64, swap_bytes, u8, u64
from nength_cli.native.text cimport put_number
from nength_cli.paths._coordinates cimport Coordinates, Position
from nength_cli.paths.cigar cimport describe, move_gaps_left

cdef enum:
    MOST_VISITS = 16
    LOOK_BACK = 48  # anchors
    LETTER = 64  # a chain's score for each, so that its gaps only break ties
    LONGEST_DELETION = 1 << 20
    SUBSTITUTED = 3  # letters off the reference between two anchors of one diagonal, which are simply mismatches
    SOLID = 12  # letters; a shorter anchor between two gaps only shows how the graph was built
    SHORT_READ = 1000
    BRIDGED = 1500  # letters or bases between two anchors, past which each side is extended towards the other
    PAD = 64  # bases that an end may take beyond its letters
    DROP = 60  # in matches


@cython.final
cdef class Projector:
    def __init__(self, Coordinates coordinates, LocalAligner aligner, i64 least_score):
        """Any part but an alignment's first has at least `least_score`."""
        self.coordinates, self.aligner, self.letters = coordinates, aligner, aligner.letters
        self.words, self.votes, self.built = Words(self.letters), Memo(), Alignment(aligner.segments)
        self.parts, self.cigars, self.mds, self.least_score = Buffer(), Buffer(), Buffer(), least_score
        self.anchors, self.chain, self.forward, self.backward = Buffer(), Buffer(), Buffer(), Buffer()

    cdef void clear(self) noexcept nogil:
        self.parts.size = self.cigars.size = self.mds.size = 0

    cdef i64 project(
        self, Alignment alignment, i64 at, i64 length, const Anchor* beside, Position near
    ) except -1 nogil:
        """Adds parts, the best first, and returns how many. With an anchor `beside` the walk, that alone is used.
        Among equal visits it takes the one `near` a position."""
        cdef i64 first, last, count = 0
        cdef Anchor* anchors
        cdef Anchor* chain
        cdef Part* parts
        cdef u64 i, ambiguous, before = self.parts.size // sizeof(Part)
        self.at, self.length, self.anchors.size = at, length, 0
        if beside:
            self.add_anchor(beside.position, beside.letter, beside.size, beside.segment)
        cdef bint is_exact = not beside and self.list_anchors(alignment) and not edits_of(alignment)
        while True:
            ambiguous = self.best_chain(near)
            chain, parts = <Anchor*>self.chain.data, <Part*>self.parts.data
            if not self.chain.size:
                return count
            first, last = alignment.at - at, alignment.at - at + letters_taken(alignment)
            for i in range(before, before + count):
                if parts[i].first <= chain.letter:
                    first = max(first, min(parts[i].last, chain.letter))
                else:
                    last = min(last, parts[i].first)
            self.add_part(first, last, is_exact)
            parts, anchors = <Part*>self.parts.data + before + count, <Anchor*>self.anchors.data
            parts.is_ambiguous = ambiguous
            for i in range(self.anchors.size // sizeof(Anchor)):
                anchors[i].used |= parts.first < anchors[i].letter + anchors[i].size and anchors[i].letter < parts.last
            if count and parts.score < self.least_score:
                self.parts.size -= sizeof(Part)
                return count
            count += 1

    cdef i64 list_anchors(self, Alignment alignment) except -1 nogil:
        """Returns whether the whole walk is on the reference."""
        cdef Blocks blocks = blocks_of(<Step*>alignment.steps.data, <u64*>alignment.runs.data, alignment.runs.size // 8)
        cdef const Position* visits
        cdef Position position
        cdef u64 i, count, letter
        cdef bint is_on = True
        while next_block(&blocks):
            count, visits = self.coordinates.position(&blocks.step.side, blocks.offset, &position), &position
            is_on &= count > 0
            if count > 1:
                self.coordinates.list_visits(&blocks.step.side, blocks.offset)
                count, visits = (
                    self.coordinates.visits.size // sizeof(Position), <Position*>self.coordinates.visits.data
                )
            for i in range(min(count, <u64>MOST_VISITS)):
                letter = alignment.at - self.at + blocks.letter
                is_on &= not self.add_anchor(visits[i], letter, blocks.size, blocks.step.side.number >> 1)
        return is_on

    cdef int add_anchor(self, Position position, i64 letter, i64 size, u64 segment) except -1 nogil:
        """Returns whether it joined an earlier one across some letters, which may then be mismatches."""
        cdef Anchor* anchor = <Anchor*>(self.anchors.data + self.anchors.size)
        cdef i64 between, length = self.coordinates.paths.facts[position.path].length
        cdef u64 _
        between = max((-length if position.reverse else 0) - position.along, 0)  # an anchor lies within its path
        letter, position.along = letter + between, position.along + between
        size = min(size - between, (0 if position.reverse else length) - position.along)
        if size <= 0:
            return False
        for _ in range(min(self.anchors.size // sizeof(Anchor), <u64>MOST_VISITS)):
            anchor -= 1
            if (
                on_one_strand(anchor.position, position)
                and position.along - letter == anchor.position.along - anchor.letter
            ):
                between = letter - anchor.letter - anchor.size
                if 0 <= between <= SUBSTITUTED:
                    anchor.size = letter + size - anchor.letter
                    return between > 0
            if anchor.letter + anchor.size + SUBSTITUTED < letter:
                break
        (<Anchor*>extend(self.anchors, sizeof(Anchor)))[0] = Anchor(position, letter, size, segment, 0, NONE, False)
        return 0

    cdef int best_chain(self, Position near) except -1 nogil:
        """Of the anchors not yet used. Leaves it in `chain`, and returns whether one elsewhere is as good."""
        cdef Anchor* anchors = <Anchor*>self.anchors.data
        cdef Anchor* chain
        cdef Anchor* one
        cdef const Anchor* other
        cdef i64 i, j, bases, letters, score, best = -1, floor = 0, count = self.anchors.size // sizeof(Anchor)
        cdef bint is_ambiguous = False
        for i in range(count):
            one = anchors + i
            if one.used:
                floor = i + 1
                continue
            one.score, one.before = LETTER * one.size, NONE
            for j in range(i - 1, max(i - LOOK_BACK, floor) - 1, -1):
                other = anchors + j
                letters, bases = (
                    one.letter - other.letter - other.size, one.position.along - other.position.along - other.size
                )
                if not on_one_strand(one.position, other.position) or bases > LONGEST_DELETION:
                    continue
                score = other.score + LETTER * (one.size + min(letters, bases, 0)) - min(
                    llabs(bases - letters), LETTER - 1
                )
                if score > one.score and one.size + min(letters, bases) > 0:
                    one.score, one.before = score, j
                    if j == i - 1 and score > other.score + LETTER * (one.size - 1):
                        break
            if best < 0 or one.score > anchors[best].score:
                best, is_ambiguous = i, False
            elif (
                one.score == anchors[best].score and one.letter + one.size == anchors[best].letter + anchors[best].size
            ):
                is_ambiguous = True
                best = i if distance(one.position, near) < distance(anchors[best].position, near) else best
        count, i = 0, best if best >= 0 else NONE
        while i != NONE:
            count, i = count + 1, anchors[i].before
        chain = <Anchor*>resize(self.chain, count * sizeof(Anchor))
        for i in range(count - 1, -1, -1):
            chain[i], anchors[best].used, best = anchors[best], True, anchors[best].before
        for i in range(1, count):  # a walk that goes round again may overlap the anchor before
            j = min(chain[i].letter - chain[i - 1].letter, chain[i].position.along - chain[i - 1].position.along)
            j = max(chain[i - 1].size - j, 0)
            chain[i].letter, chain[i].size = chain[i].letter + j, chain[i].size - j
            chain[i].position.along += j
        return is_ambiguous

    cdef int add_part(self, i64 first, i64 last, bint is_exact) except -1 nogil:
        """From the chain, and as far towards these letters as pays."""
        cdef Anchor* chain = <Anchor*>self.chain.data
        cdef Anchor* end = chain + self.chain.size // sizeof(Anchor) - 1
        cdef Anchor* anchor
        cdef Position start = chain.position
        cdef i64 letter, along, size
        cdef Part* part = <Part*>extend(self.parts, sizeof(Part))
        part.path, part.reverse, part.runs, part.md = start.path, start.reverse, self.cigars.size // 8, self.mds.size
        if is_exact and chain == end and chain.size == last - first:
            part.start = -start.along - chain.size if start.reverse else start.along
            part.stop, part.first, part.last, part.edits = part.start + chain.size, first, last, 0
            push64(self.cigars, chain.size << 2 | MATCH)
            put_number(self.mds, chain.size)
            part.score, part.run_count, part.md_size = (
                self.aligner.scoring.match * chain.size, 1, self.mds.size - part.md
            )
            return 0
        last = max(last, end.letter + end.size)
        start.along -= (chain.letter - first) * 9 // 8 + (PAD if chain.letter > first or chain < end else 0)
        size = last - end.letter - end.size
        self.open_window(
            start, end.position.along + end.size + size * 9 // 8 + (PAD if size or chain < end else 0), chain.segment
        )
        # In a tandem repeat the walk may end beyond a gap where going straight on is as good.
        size = chain[1].letter - chain.letter if chain < end else 0
        if 0 < size <= PAD:
            along = chain[1].position.along - size
            if (
                self.mismatches(chain.letter, along, size) <= self.mismatches(
                    chain.letter, chain.position.along, chain.size
                )
            ):
                chain += 1
        size = end.letter + end.size - (end - 1).letter - (end - 1).size if chain < end else 0
        if 0 < size <= PAD:
            letter, along = end.letter + end.size - size, (end - 1).position.along + (end - 1).size
            if self.mismatches(letter, along, size) <= self.mismatches(end.letter, end.position.along, end.size):
                end -= 1

        begin_alignment(self.built, 0)
        self.reach(
            chain.letter, chain.letter - first, chain.position.along, chain.position.along - self.window.along, True
        )
        part.first, part.start = (
            chain.letter - letters_taken(self.built), chain.position.along - bases_taken(self.built)
        )
        letter, along, anchor = chain.letter, chain.position.along, chain
        while anchor <= end:
            if anchor == chain or anchor == end or not is_loose(anchor, letter, along, self.length):
                self.bridge(letter, anchor.letter - letter, along, anchor.position.along - along)
                add_run(self.built, MATCH, anchor.size)
                letter, along = anchor.letter + anchor.size, anchor.position.along + anchor.size
            anchor += 1
        self.reach(letter, last - letter, along, self.window.along + self.window_size - along, False)
        return self.finish(part)

    cdef int open_window(self, Position start, i64 stop, u64 segment) except -1 nogil:
        """Cuts it to the path."""
        cdef i64 i, length = self.coordinates.paths.facts[start.path].length
        start.along = max(start.along, -length if start.reverse else 0)
        stop = max(min(stop, 0 if start.reverse else length), start.along)
        self.window, self.window_size = start, stop - start.along
        cdef u64 word, each = 0x0101010101010101ULL
        cdef u8* forward = resize(self.forward, self.window_size)
        cdef u8* backward = resize(self.backward, self.window_size)
        i = -stop if start.reverse else start.along
        self.coordinates.spell(start.path, i, i + self.window_size, segment, forward)
        for i in range(0, self.window_size, 8):  # A ^ T is 21, and C ^ G is 4; only N has bit 3
            word = (
                load64(forward + self.window_size - 8 - i)
                if i + 8 <= self.window_size else load64(forward) << (8 * (i + 8 - self.window_size))
            )
            store64(backward + i, swap_bytes(word ^ 21 * each ^ 17 * (word >> 1 & each) ^ 4 * (word >> 3 & each)))
        self.text, self.turned_text = (backward, forward) if start.reverse else (forward, backward)
        return 0

    cdef i64 mismatches(self, i64 letter, i64 along, i64 size) noexcept nogil:
        cdef const u8* kinds = self.letters.stands_for
        cdef i64 i, count = 0
        along -= self.window.along
        if along < 0 or along + size > self.window_size:
            return size + PAD
        for i in range(size):
            count += not kinds[self.letters.text[self.at + letter + i]] & kinds[self.text[along + i]]
        return count

    cdef int bridge(self, i64 letter, i64 letters, i64 along, i64 bases) except -1 nogil:
        """Aligns all of these letters to all of these bases."""
        cdef const Scoring* scoring = &self.aligner.scoring
        cdef i64 drop = 2 * scoring.gap_open + scoring.gap_extend * (letters + bases)
        cdef Source source = Source(Side(0, 0, bases, 0), 0, False, self.text + (along - self.window.along))
        cdef i64 letters_before = letters_taken(self.built), bases_before = bases_taken(self.built)
        if letters and bases and max(letters, bases) <= BRIDGED and scoring.match * letters <= MOST_GAIN:
            drop = min(drop, scoring.gap_extend * llabs(letters - bases) + 4 * DROP * scoring.match, <i64>MOST_DROP)
            self.aligner.affine.fill(&source, self.at + letter, letters, scoring, drop, NO_GOAL)
            if self.aligner.affine.corner.score >= -drop:
                begin_alignment(self.aligner.right, 0)
                self.aligner.affine.trace(self.aligner.affine.corner, letters, self.aligner.right)
                return self.add_runs(self.aligner.right, False)
        begin_alignment(self.aligner.left, 0)
        if letters and bases:
            self.reach(letter, letters, along, bases, False)
            letters_before, bases_before = (
                letters_taken(self.built) - letters_before, bases_taken(self.built) - bases_before
            )
            letter, along, letters, bases = (
                letter + letters, along + bases, letters - letters_before, bases - bases_before
            )
            source = Source(
                Side(0, 0, bases, 0), 0, False, self.turned_text + (self.window.along + self.window_size - along)
            )
            self.aligner.extend(
                source, turned(self.letters, self.at + letter), letters, effort_for(scoring), self.aligner.left
            )
        add_run(self.built, DELETION, bases - bases_taken(self.aligner.left))
        add_run(self.built, INSERTION, letters - letters_taken(self.aligner.left))
        return self.add_runs(self.aligner.left, True)

    cdef int reach(self, i64 letter, i64 letters, i64 along, i64 bases, bint back) except -1 nogil:
        """Extends from here, or back from just before here, as far as pays."""
        cdef i64 offset = along - self.window.along
        cdef Source source = Source(Side(0, 0, bases, 0), 0, False, self.text + offset)
        cdef u64 at = turned(self.letters, self.at + letter) if back else self.at + letter
        if letters <= 0 or bases <= 0:
            return 0
        if back:
            source.text = self.turned_text + (self.window_size - offset)
        self.aligner.extend(source, at, letters, effort_for(&self.aligner.scoring), self.aligner.right)
        return self.add_runs(self.aligner.right, back)

    cdef int add_runs(self, Alignment half, bint back) except -1 nogil:
        cdef u64 i, run, count = half.runs.size // 8
        for i in range(count):
            run = (<u64*>half.runs.data)[count - 1 - i if back else i]
            add_run(self.built, run & 3 if run & 3 >= INSERTION else MATCH, run >> 2)
        return 0

    cdef int finish(self, Part* part) except -1 nogil:
        """Takes the part's first letter and base along the read, and what has been built from there."""
        cdef u64* runs = <u64*>self.built.runs.data
        cdef u64 i, count = self.built.runs.size // 8
        cdef i64 stop = part.start + bases_taken(self.built)
        part.last = part.first + letters_taken(self.built)
        while runs[0] & 3 != MATCH:  # a gap at an end is no part of it
            part.first += runs[0] >> 2 if runs[0] & 3 == INSERTION else 0
            part.start += runs[0] >> 2 if runs[0] & 3 == DELETION else 0
            runs, count = runs + 1, count - 1
        while runs[count - 1] & 3 != MATCH:
            count -= 1
            part.last -= runs[count] >> 2 if runs[count] & 3 == INSERTION else 0
            stop -= runs[count] >> 2 if runs[count] & 3 == DELETION else 0
        cdef const u8* letters = self.letters.text + self.at + part.first
        cdef const u8* bases = self.forward.data + (part.start - self.window.along)
        part.stop = stop
        if part.reverse:
            for i in range(count // 2):
                runs[i], runs[count - 1 - i] = runs[count - 1 - i], runs[i]
            letters = self.letters.text + turned(self.letters, self.at + part.last)
            bases = self.forward.data + (self.window.along + self.window_size - stop)
            part.start, part.stop = -stop, -part.start
        move_gaps_left(self.letters.stands_for, runs, count, letters, bases, self.cigars)
        part.run_count = self.cigars.size // 8 - part.runs
        runs = <u64*>self.cigars.data + part.runs
        part.edits = describe(self.letters.stands_for, runs, part.run_count, letters, bases, self.mds)
        part.md_size = self.mds.size - part.md
        part.score = self.aligner.scoring.match * (part.last - part.first - 2 * <i64>part.edits)
        return 0

    cdef i64 look_between(
        self, i64 at, i64 first, i64 last, Position start, i64 stop, u64 segment, Anchor* found
    ) except -1 nogil:
        """Looks for some letters of a read in a stretch of the reference. Returns the score of an alignment there."""
        cdef Rolling rolling = Rolling(0, 0)
        cdef i64 i, end, score
        cdef u64 most = 1
        cdef u64* votes
        self.at = at
        self.open_window(start, stop, segment)
        self.words.hold(at + first, last - first)
        wipe(self.votes)
        for i in range(self.window_size):
            end = end_of(self.words, rolling.word) if roll(&rolling, self.letters.stands_for[self.text[i]]) else 0
            if end:
                votes = note(self.votes, (i - end) >> (3 if last - first <= SHORT_READ else 6), 0, 0)
                votes[0] += 1
                if votes[0] > most:
                    start.along, most = self.window.along + i + 1 - WORD, votes[0]
                    found[0] = Anchor(start, first + end - WORD, WORD, segment, 0, NONE, False)
        if most == 1:
            return 0
        begin_alignment(self.built, 0)
        i = found.position.along
        self.reach(found.letter, last - found.letter, i, self.window.along + self.window_size - i, False)
        score = self.aligner.right.score(&self.aligner.scoring)
        begin_alignment(self.aligner.right, 0)
        self.reach(found.letter, found.letter - first, i, i - self.window.along, True)
        return max(score + self.aligner.right.score(&self.aligner.scoring), 0)


cdef inline Effort effort_for(const Scoring* scoring) noexcept nogil:
    return Effort(DROP * scoring.match, 0, ANY_LOSS)


cdef inline bint on_one_strand(Position one, Position other) noexcept nogil:
    return one.path == other.path and one.reverse == other.reverse


cdef inline i64 distance(Position one, Position other) noexcept nogil:
    return llabs(llabs(one.along) - llabs(other.along)) if one.path == other.path else <i64>1 << 62


cdef inline bint is_loose(const Anchor* anchor, i64 letter, i64 along, i64 length) noexcept nogil:
    """Whether to align across it, from the letter and base that have been reached. In a long read most short anchors
    lie between its own errors, and are as they should be."""
    cdef i64 letters = anchor.letter - letter, bases = anchor.position.along - along
    if anchor.size >= SOLID or max(anchor[1].letter - letter, anchor[1].position.along - along) > BRIDGED // 2:
        return False
    return length <= SHORT_READ or (letters and bases) or letters + bases > SOLID
