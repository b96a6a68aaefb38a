"""Orders the identifying cycle by the string read backwards along primary predecessors.

    G -> A -> T -> A        vertex      0    1     2      3
                            backwards   G$   AG$   TAG$   ATAG$        cycle: 1 3 2 0

Each vertex has at most one primary child for each label, and each string ends with a mark of its own
tree, so no two strings are equal. One sort orders their first letters; prefix doubling does the rest.
"""

from libc.string cimport memcpy, memset

from nength_cli.native._buffer cimport Buffer, address, check_signals, push32, push64, resize
from nength_cli.native.machine cimport NO_LABEL, highest_bit, ones, prefetch, release_freed_memory, u8, u16, u32, u64
from nength_cli.native.sorting cimport sort_keys

cdef enum:
    BUCKET_BITS = 12
    BUCKETS = 1 << BUCKET_BITS
    DIGIT_BITS = 10

# A parent of ENDED + v says that the string has ended, in the tree whose top is v.
cdef u32 ENDED = 0x80000000


def choose_parents(graph, parents_out, primary_out):
    """Gives each vertex a primary predecessor where it can, and marks the listed edges so used."""
    cdef u64 vertices = len(graph.labels), edges = len(graph.tails), v, e
    cdef u16* labels = <u16*>address(graph.labels, 2)
    cdef u8* chained = <u8*>address(graph.chained, 1)
    cdef u32* tails = <u32*>address(graph.tails, 4)
    cdef u32* heads = <u32*>address(graph.heads, 4)
    cdef u16* edge_labels = <u16*>address(graph.edge_labels, 2)
    cdef u32* parents = <u32*>address(parents_out, 4)
    cdef u8* primary = <u8*>address(primary_out, 1)
    cdef u64 taken = <u64>-1, pair
    release_freed_memory()
    for v in range(vertices):
        parents[v] = v - 1 if chained[v] else ENDED + v
    for e in range(edges):
        pair = <u64>tails[e] << 16 | edge_labels[e]
        if pair != taken and parents[heads[e]] >= ENDED:
            if edge_labels[e] == labels[heads[e]] and labels[tails[e]] != NO_LABEL:
                parents[heads[e]] = tails[e]
                taken = pair
    cut_cycles(parents, chained, vertices)
    for e in range(edges):
        v = heads[e]
        primary[e] = parents[v] == tails[e] and edge_labels[e] == labels[v] and not chained[v]


cdef cut_cycles(u32* parents, const u8* chained, u64 vertices):
    cdef Buffer marks = Buffer()
    cdef u8* seen = marks.zeroed(vertices)  # 1 on the current climb, 2 after it
    cdef u64 start, v, stop
    for start in range(vertices):
        if seen[start]:
            continue
        v = start
        while v < ENDED and not seen[v]:
            seen[v] = 1
            v = parents[v]
        stop = v if v < ENDED and seen[v] == 1 else ENDED
        v = start
        while v < ENDED and seen[v] == 1:
            seen[v] = 2
            v = parents[v]
        if stop != ENDED:
            while chained[stop]:
                stop -= 1
            parents[stop] = ENDED + stop


def first_letters(labels_in, parents_in, u64 radix, u64 depth, u64 vertex_bits, keys_out):
    """Keys in buckets, each the first `depth` letters of a vertex's string above the vertex's number.

    The keys are made twice, to count the buckets of their top bits and then to fill them, so that the
    sort needs no second array, and the rest of it happens in the cache. Returns where each bucket
    starts, and the bits of letters that are left to sort.
    """
    cdef u16* labels = <u16*>address(labels_in, 2)
    cdef u32* parents = <u32*>address(parents_in, 4)
    cdef u64* keys = <u64*>address(keys_out, 8)
    cdef u64 vertices = len(labels_in), top = 1, v, ancestor, letters = 0, bucket, filling, _
    cdef Buffer counters = Buffer()
    cdef u64* ends = <u64*>counters.zeroed(8 * (BUCKETS + 1))
    for _ in range(depth - 1):
        top *= radix
    cdef u64 shift = max(highest_bit(top * radix - 1) + 1, BUCKET_BITS) - BUCKET_BITS
    for filling in range(2):
        check_signals()
        for v in range(vertices):
            if v and parents[v] == v - 1:
                letters = <u16>(labels[v] + 1) * top + (letters // 5 if radix == 5 else letters // radix)
            else:
                ancestor, letters = v, 0
                for _ in range(depth):
                    letters *= radix
                    if ancestor < ENDED:
                        letters += <u16>(labels[ancestor] + 1)
                        ancestor = parents[ancestor]
            bucket = letters >> shift
            if filling:
                keys[ends[bucket]] = letters << vertex_bits | v
                prefetch(keys + ends[bucket] + 8)
            ends[bucket + 1 - filling] += 1
        for bucket in range(0 if filling else BUCKETS):
            ends[bucket + 1] += ends[bucket]
    return [0] + [ends[bucket] for bucket in range(BUCKETS)], shift


def sort_buckets(keys_in, starts, u64 low_bit, u64 bits):
    cdef u64* keys = <u64*>address(keys_in, 8)
    cdef Buffer scratch = Buffer()
    cdef u64 start, stop
    for start, stop in zip(starts, starts[1:]):
        if stop > start + 1:
            with nogil:
                sort_bucket(keys + start, stop - start, low_bit, bits, scratch)


cdef int sort_bucket(u64* keys, u64 count, u64 low_bit, u64 bits, Buffer scratch) except -1 nogil:
    """Sorts on `bits` bits from `low_bit` up, least significant digit first."""
    cdef u64 i, total, digit, passes = (bits + DIGIT_BITS - 1) // DIGIT_BITS, _
    cdef u32[1 << DIGIT_BITS] starts
    if count < 512 or count > 1 << 22 or bits == 0:
        sort_keys(keys, count)
        return 0
    cdef u64* source = keys
    cdef u64* target = <u64*>resize(scratch, 8 * count)
    for _ in range(passes):
        memset(starts, 0, sizeof(starts))
        for i in range(count):
            starts[source[i] >> low_bit & ones(DIGIT_BITS)] += 1
        total = 0
        for digit in range(1 << DIGIT_BITS):
            starts[digit], total = total, total + starts[digit]
        for i in range(count):
            digit = source[i] >> low_bit & ones(DIGIT_BITS)
            target[starts[digit]] = source[i]
            starts[digit] += 1
        source, target, low_bit = target, source, low_bit + DIGIT_BITS
    if source != keys:
        memcpy(keys, source, 8 * count)
    return 0


cdef class Refiner:
    """Holds the groups of cycle positions whose strings are equal so far."""

    cdef u32* order
    cdef u32* positions  # of a vertex's group, until the vertex is alone in it
    cdef u64 vertices
    cdef Buffer groups
    cdef object held

    def __init__(self, sorted_keys, u64 vertex_bits, order_out, positions_out):
        self.held = order_out, positions_out
        self.order = <u32*>address(order_out, 4)
        self.positions = <u32*>address(positions_out, 4)
        self.vertices = len(sorted_keys)
        self.groups = Buffer()
        self.regroup(<u64*>address(sorted_keys, 8), self.vertices, vertex_bits, 0)

    cdef int regroup(self, const u64* keys, u64 count, u64 vertex_bits, u64 at) except -1 nogil:
        cdef u64 i, start = 0, mask = ones(vertex_bits)
        for i in range(count):
            if i + 32 < count:
                prefetch(self.positions + (keys[i + 32] & mask))
            self.order[at + i] = keys[i] & mask
            self.positions[keys[i] & mask] = at + start
            if i + 1 == count or (keys[i] ^ keys[i + 1]) > mask:
                if i > start:
                    push64(self.groups, (at + start) << 32 | (i + 1 - start))
                start = i + 1
        return 0

    def refine(self, parents_in, u64 depth):
        """Splits every group by the positions of its members' ancestors, twice as far up each round."""
        cdef u32* parents = <u32*>address(parents_in, 4)
        cdef Buffer ancestors_held = Buffer(), tied = Buffer(), keys = Buffer(), further = Buffer(), groups
        cdef u32* ancestors = <u32*>resize(ancestors_held, 4 * self.vertices)
        cdef u32* members
        cdef u64 i, count, ancestor, _
        count = self.list_tied(tied)
        members = <u32*>tied.data
        for i in range(count):
            if i + 16 < count:
                prefetch(parents + members[i + 16])
                prefetch(ancestors + members[i + 16])
            ancestor = members[i]
            for _ in range(depth):
                if ancestor < ENDED:
                    ancestor = parents[ancestor]
            ancestors[members[i]] = ancestor
        while count:
            check_signals()
            groups, self.groups = self.groups, Buffer()
            self.split(groups, members, count, ancestors, keys)
            count = self.list_tied(tied)
            members = <u32*>tied.data
            further.size = 0
            for i in range(count):
                ancestor = ancestors[members[i]]
                push32(further, ancestors[ancestor] if ancestor < ENDED else ancestor)
            for i in range(count):
                ancestors[members[i]] = (<u32*>further.data)[i]

    cdef u64 list_tied(self, Buffer tied) except? 0:
        cdef u64 g, i, group
        tied.size = 0
        for g in range(self.groups.size // 8):
            group = (<u64*>self.groups.data)[g]
            for i in range(<u32>group):
                push32(tied, self.order[(group >> 32) + i])
        return tied.size // 4

    cdef split(self, Buffer groups, const u32* members, u64 count, const u32* ancestors, Buffer scratch):
        cdef u64 g, i, group, size, ancestor, rank, done = 0
        cdef u64* keys
        for g in range(groups.size // 8):
            group = (<u64*>groups.data)[g]
            size = <u32>group
            keys = <u64*>resize(scratch, 8 * size)
            for i in range(size):
                if done + 32 < count:
                    prefetch(ancestors + members[done + 32])
                    prefetch(self.positions + (ancestors[members[done + 16]] & ~ENDED))
                ancestor = ancestors[members[done]]
                rank = ENDED + self.positions[ancestor] if ancestor < ENDED else ancestor - ENDED
                keys[i] = rank << 32 | members[done]
                done += 1
            sort_keys(keys, size)
            self.regroup(keys, size, 32, group >> 32)
