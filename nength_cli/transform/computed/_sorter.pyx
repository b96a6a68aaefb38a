"""Sorts the places of the cover by their strings read backwards, a few buckets at a time.

    an item     | the letters after the bucket's | the string goes on | place | sampled | next base |

A pass over the cover picks out the items of some buckets. Each bucket is sorted on the letters that its items
hold, and those that tie fetch their next letters, in rounds. A string that ends comes first, and equal strings
keep the order of their places, so the order is the same however the work is divided.
"""

cimport cython

from nength_cli.native._buffer cimport Buffer, address, append, extend, resize
from nength_cli.native.machine cimport highest_bit, i64, lowest_bit, ones, prefetch, u32, u64
from nength_cli.native.sorting cimport sort_above, sort_keys
from nength_cli.transform.computed._cover cimport Cover, Unit, letters_to, string_length, string_to

cdef enum:
    BUCKET_LETTERS = 7
    IN_PLACE = 1 << 21  # a larger bucket is sorted with no second array
    KEYED = 1 << 16  # a tie of up to this many has keys beside its items, which hold twice the letters
    AHEAD = 16
    AT_ONCE = 512  # items of a round, so that the next finds their letters in the cache

MOST_SCRATCH = 8 * IN_PLACE


cdef struct Tie:
    u64 first
    u64 count
    u64 depth  # the letters that its strings are known to share


@cython.final
cdef class Sorter:
    cdef const Unit* units
    cdef u64 size, depth, letters, place_bits, bucket_letters
    cdef readonly u64 buckets
    cdef object held

    def __init__(self, Cover cover, u64 place_bits):
        self.held, self.units, self.size, self.depth = cover, cover.units, cover.size, cover.depth
        self.place_bits, self.letters = place_bits, min((60 - place_bits) // 2, 20)
        self.bucket_letters = min(self.depth, <u64>BUCKET_LETTERS)
        self.buckets = 1 << 2 * self.bucket_letters

    def count(self, u64 start, u64 stop, counts_out):
        cdef u64* counts = <u64*>address(counts_out, 8)
        cdef u64 place, shift = 64 - 2 * self.bucket_letters
        with nogil:
            for place in range(start, min(stop, self.size)):
                counts[string_to(self.units, place, string_length(self.units, place)) >> shift] += 1

    def gather(self, u64 start, u64 stop, u64 low, u64 high, ends_in, items_out):
        """The items of these places, which start at a multiple of 32, in the buckets from `low` to `high` - 1."""
        cdef u64* ends = <u64*>address(ends_in, 8)
        cdef u64* items = <u64*>address(items_out, 8)
        cdef u64 unit, wanted, place, length, string, bucket, bit, following, shift = 64 - 2 * self.bucket_letters
        cdef u64 rest = 2 * (BUCKET_LETTERS - self.bucket_letters), held = self.bucket_letters + self.letters
        cdef const Unit* here
        stop = min(stop, self.size)
        with nogil:
            for unit in range(start >> 5, stop + 31 >> 5):
                here = self.units + unit
                wanted = <u64>0x5555555555555555ULL
                if not here.starts | (here - 1).starts:
                    wanted = in_range(here, low << rest, high << rest)
                following = here.letters >> 2 | here[1].letters << 62
                while wanted:
                    bit, wanted = lowest_bit(wanted), wanted & wanted - 1
                    place = 32 * unit + (bit >> 1)
                    length = string_length(self.units, place)
                    string = string_to(self.units, place, length)
                    bucket = string >> shift
                    if bucket - low >= high - low or place >= stop:
                        continue
                    items[ends[bucket - low]] = (
                        self.with_letters(place << 3, string << 2 * self.bucket_letters, length > held)
                        | (here.sampled >> (bit >> 1) & 1) << 2
                        | following >> bit & 3 & (((here.starts | <u64>here[1].starts << 32) >> (bit >> 1) + 1 & 1) - 1)
                    )
                    ends[bucket - low] += 1
                    prefetch(items + ends[bucket - low] + 8)

    cdef inline u64 with_letters(self, u64 item, u64 string, bint goes_on) noexcept nogil:
        cdef u64 low = self.place_bits + 3
        return ((string >> 64 - 2 * self.letters) << 1 | goes_on) << low | item & ones(low)

    cdef inline u64 place_of(self, u64 item) noexcept nogil:
        return item >> 3 & ones(self.place_bits)

    def sort(self, items_in, starts_in, u64 first_bucket, sizes_out):
        """Sorts the buckets that start at `starts_in`, and counts the items of each key in `sizes_out`."""
        cdef u64* items = <u64*>address(items_in, 8)
        cdef const i64* starts = <i64*>address(starts_in, 8)
        cdef u32* sizes = <u32*>address(sizes_out, 4)
        cdef Buffer scratch = Buffer(), ties = Buffer(), taken = Buffer()
        cdef u64 bucket, i, count, buckets = len(starts_in) - 1, more = 2 * (self.depth - self.bucket_letters)
        cdef u64 shift = self.place_bits + 4 + 2 * self.letters - more
        cdef u64* own
        with nogil:
            for bucket in range(buckets):
                own, count = items + starts[bucket], starts[bucket + 1] - starts[bucket]
                self.sort_items(own, count, scratch)
                self.split(own, Tie(0, count, 0), self.bucket_letters + self.letters, ties)
                for i in range(count):
                    sizes[first_bucket + bucket << more | own[i] >> 1 >> shift - 1] += 1
                while ties.size:
                    take_newest(ties, taken)
                    self.refine(own, taken, scratch, ties)

    cdef int refine(self, u64* items, Buffer ties, Buffer scratch, Buffer later) except -1 nogil:
        """One round."""
        cdef const Tie* tie = <Tie*>ties.data
        cdef const Tie* end = tie + ties.size // sizeof(Tie)
        cdef const Tie* ahead = tie
        cdef u64 i, place, length, string, letters, bits, reached = 0, lead = AHEAD
        cdef u64* keys
        cdef u64* own
        cdef bint keyed  # few enough to be sorted on a whole word of letters, kept apart from the items
        while tie < end:
            own, bits = items + tie.first, highest_bit(tie.count - 1) + 1
            keyed, keys = tie.count <= KEYED, <u64*>resize(scratch, 16 * KEYED)
            letters = (63 - bits) // 2 if keyed else self.letters
            for i in range(tie.count):
                while lead and ahead < end:
                    place = self.place_of(items[ahead.first + reached]) - ahead.depth
                    prefetch(self.units + (place >> 5))
                    prefetch(self.units + (place >> 5) - 1)
                    lead, reached = lead - 1, reached + 1
                    if reached == ahead.count:
                        ahead, reached = ahead + 1, 0
                lead, place = 1, self.place_of(own[i]) - tie.depth
                length = string_length(self.units, place)
                string = string_to(self.units, place, length)
                if keyed:
                    keys[i] = ((string >> 64 - 2 * letters) << 1 | (length > letters)) << bits | i
                else:
                    own[i] = self.with_letters(own[i], string, length > letters)
            if keyed:
                self.sort_by_keys(own, keys, tie.count, bits)
            else:
                self.sort_items(own, tie.count, scratch)
            self.split(items, tie[0], letters, later)
            tie += 1
        return 0

    cdef int sort_items(self, u64* items, u64 count, Buffer scratch) except -1 nogil:
        if count > IN_PLACE:
            sort_keys(items, count)
        else:
            sort_above(items, count, self.place_bits + 3, <u64*>resize(scratch, 8 * count))
        return 0

    cdef inline void sort_by_keys(self, u64* items, u64* keys, u64 count, u64 bits) noexcept nogil:
        """A key ends with its item's number, in `bits`. Each item is left with its rank in place of letters."""
        cdef u64 i, key, last = 0, rank = 0, low = self.place_bits + 3
        sort_above(keys, count, bits, keys + count)
        for i in range(count):
            key = keys[i] >> bits
            rank, last = rank + (key != last), key
            keys[i] = (rank << 1 | key & 1) << low | items[keys[i] & ones(bits)] & ones(low)
        for i in range(count):
            items[i] = keys[i]

    cdef int split(self, u64* items, Tie tie, u64 compared, Buffer later) except -1 nogil:
        """Finds the ties among sorted items. Those whose strings have ended are put in their last order."""
        cdef u64 i, j, first = tie.first, stop = tie.first + tie.count, low = self.place_bits + 3
        cdef u64 depth, key = 0
        for i in range(first + 1, stop + 1):
            if i < stop and not (items[i] ^ items[first]) >> low:
                continue
            if i - first > 1 and items[first] >> low & 1:
                depth = tie.depth + compared
                if i - first == tie.count and tie.depth > 64:
                    depth += self.shared(items + first, tie.count, depth)
                (<Tie*>extend(later, sizeof(Tie)))[0] = Tie(first, i - first, depth)
            elif i - first > 1:
                for j in range(first, i):
                    items[j] &= ones(low)
                    items[j] |= string_length(self.units, self.place_of(items[j]) - tie.depth) << low
                if tie.depth == 0:  # the keys are still to be counted
                    key = self.with_letters(0, self.first_letters(items[first]), False)
                sort_keys(items + first, i - first)
                for j in range(first, i if tie.depth == 0 else first):
                    items[j] = items[j] & ones(low) | key
            first = i
        return 0

    cdef inline u64 first_letters(self, u64 item) noexcept nogil:
        cdef u64 place = self.place_of(item)
        return string_to(self.units, place, string_length(self.units, place)) << 2 * self.bucket_letters

    cdef u64 shared(self, const u64* items, u64 count, u64 depth) noexcept nogil:
        """Letters that can be skipped in a long repeat: all the strings have them, and go on after them."""
        cdef u64 i, at, first = self.place_of(items[0]) - depth, other, most = depth & ~<u64>31
        for i in range(1, count):
            other, at = self.place_of(items[i]) - depth, 0
            while (
                at < most and string_length(self.units, first - at) > 32 and string_length(self.units, other - at) > 32
                and letters_to(self.units, first - at) == letters_to(self.units, other - at)
            ):
                at += 32
            most = at
        return most


cdef inline int take_newest(Buffer ties, Buffer taken) except -1 nogil:
    cdef u64 count = 0, size = ties.size
    while ties.size and count < AT_ONCE:
        ties.size -= sizeof(Tie)
        count += (<Tie*>(ties.data + ties.size)).count
    taken.size = 0
    append(taken, ties.data + ties.size, size - ties.size)
    return 0


cdef inline u64 in_range(const Unit* unit, u64 low, u64 high) noexcept nogil:
    """Bit 2 i: whether the 7 letters up to place i are in the range. Four places share a word, at 16 bits each."""
    cdef u64 lanes = <u64>0x0001000100010001ULL, keys, found = 0
    cdef int i
    for i in range(8):
        keys = unit.letters << 12 - 2 * i | (unit - 1).letters >> 52 + 2 * i if i < 6 else unit.letters >> 2 * i - 12
        keys = keys & 0x3FFF * lanes | 0x8000 * lanes
        found |= ((keys - low * lanes) & ~(keys - high * lanes) & 0x8000 * lanes) >> 15 - 2 * i
    return found
