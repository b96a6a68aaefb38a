"""Names, 64 to a block. A block keeps what they start with once, and numbers as numbers.

    s101 s102 s103 s107      prefix s, number 101, and what to add beyond the place: 0 0 0 3
    utg1l utg22c             prefix utg, the ends 2 5, and 1l22c

Consecutive numbers therefore take no bits at all.
"""

cimport cython

from nength_cli.index._sections cimport section
from nength_cli.index.layout cimport NameBlock
from nength_cli.native._buffer cimport Buffer, address, append, extend
from nength_cli.native.machine cimport Packer, highest_bit, i64, pack_next, u8, u32, u64

from bisect import bisect_left


@cython.final
cdef class Names:
    def __init__(self, sections, str prefix, u64 count):
        self.held, self.count, self.size = sections, count, len(sections[prefix + "names"])
        self.data = <u8*>section(sections, prefix + "names", 0)
        self.blocks = <NameBlock*>section(sections, prefix + "name_blocks", sizeof(NameBlock) * (count + 63 >> 6))

    def texts(self):
        """The names end to end, and where each starts."""
        cdef Buffer text = Buffer(), starts = Buffer()
        cdef u64* ends = <u64*>starts.zeroed(8 * (self.count + 1))
        cdef u64 i
        for i in range(self.count):
            put_name_of(text, self, i)
            ends[i + 1] = text.size
        return text, starts

    def name(self, u64 i):
        cdef Buffer text = Buffer()
        put_name_of(text, self, i)
        return text.data[:text.size]

    def numbers_of(self, wanted):
        """Those of a set of names that are here, in one pass. A block of other names is passed by its prefix or by
        its range of numbers."""
        cdef Buffer text = Buffer()
        cdef u64 i, first, prefix, width
        cdef const NameBlock* block
        found, by_prefix = {}, {}
        for first in range(0, self.count, 64):
            block, text.size = self.blocks + (first >> 6), 0
            put_name_of(text, self, first)
            prefix, width = block.form >> 8 & 0xFFFF, block.form & 63
            if (start := text.data[:prefix]) not in by_prefix:
                rests = [name[prefix:] for name in wanted if name.startswith(start)]
                by_prefix[start] = rests, sorted([int(rest) for rest in rests if rest.isdigit() and len(rest) < 19])
            rests, numbers = by_prefix[start]
            if block.form & 128:
                least = <i64>block.number
                rests = bisect_left(numbers, least) < bisect_left(numbers, least + 64 + (<i64>1 << width))
            for i in range(first, min(first + 64, self.count) if rests else 0):
                if (name := self.name(i)) in wanted:
                    found[name] = i
            if len(found) == len(wanted):
                break
        return found

    def listed(self):
        cdef Buffer text = Buffer()
        cdef u64 i
        found = []
        for i in range(self.count):
            text.size = 0
            put_name_of(text, self, i)
            found.append(text.data[:text.size])
        return found

    def check(self):
        cdef Buffer text = Buffer()
        cdef u64 i
        for i in range(self.count):
            text.size = 0
            put_name_of(text, self, i)


def encode_names(text_in, starts_in, u64 count, bint wide):
    """The data and the blocks, or None if the starts, which are `wide` or of 32 bits, are out of order."""
    cdef const u8* text = <u8*>address(text_in, 1)
    cdef const u8* given = <u8*>address(starts_in, 8 if wide else 4)
    cdef Buffer data = Buffer(), blocks = Buffer()
    cdef u64[65] starts
    cdef u64 first, i, size = len(text_in)
    for first in range(0, count, 64):
        for i in range(min(count - first, 64) + 1):
            starts[i] = (<u64*>given)[first + i] if wide else (<u32*>given)[first + i]
            if starts[i] > size or (i and starts[i] < starts[i - 1]):
                return None
        encode_block(text, starts, min(count - first, 64), data, <NameBlock*>extend(blocks, sizeof(NameBlock)))
    return data, blocks


cdef int encode_block(const u8* text, const u64* starts, u64 count, Buffer data, NameBlock* block) except -1:
    cdef i64[64] values
    cdef u64 i, same, stem, width, most = 0, prefix = min(starts[1] - starts[0], 0xFFFF)
    cdef i64 least = 0
    cdef bint numeric = True
    for i in range(1, count):
        same = 0
        while same < min(prefix, starts[i + 1] - starts[i]) and text[starts[i] + same] == text[starts[0] + same]:
            same += 1
        prefix = same
    stem = prefix
    while stem and <u8>(text[starts[0] + stem - 1] - 48) < 10:
        stem -= 1
    while stem < prefix and text[starts[0] + stem] == 48 and starts[0] + stem + 1 < starts[1]:
        stem += 1
    for i in range(count):
        values[i] = decimal(text + starts[i] + stem, starts[i + 1] - starts[i] - stem)
        numeric &= values[i] >= 0
        values[i] -= i
        least = min(least, values[i]) if i else values[0]
    prefix = stem if numeric else prefix
    for i in range(count):
        values[i] = values[i] - least if numeric else starts[i + 1] - starts[0] - (i + 1) * prefix
        most = max(most, <u64>values[i])
    width = highest_bit(most) + 1 if most else 0
    block[0] = NameBlock(least if numeric else 0, data.size << 24 | prefix << 8 | numeric << 7 | width)
    append(data, text + starts[0], prefix)
    cdef Packer packer = Packer(extend(data, 8 * width), 0, 0)
    for i in range(64):
        pack_next(&packer, width, values[i] if i < count else 0)
    for i in range(0 if numeric else count):
        append(data, text + starts[i] + prefix, starts[i + 1] - starts[i] - prefix)
    return 0


cdef inline i64 decimal(const u8* name, u64 size) noexcept:
    """-1 unless the name is a number of up to 17 digits, as it would be printed."""
    cdef u64 i, value = 0
    if size == 0 or size > 17 or (name[0] == 48 and size > 1):
        return -1
    for i in range(size):
        if <u8>(name[i] - 48) > 9:
            return -1
        value = 10 * value + name[i] - 48
    return value
