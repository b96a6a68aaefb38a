cimport cython

from nength_cli.index._names cimport Names
from nength_cli.index._sections cimport damaged
from nength_cli.index._segments cimport Segments, start_of
from nength_cli.index.layout cimport AFTER_BLOCK, BEFORE_BLOCK, COLUMNS, PATH, ROUTE, PathFacts
from nength_cli.native.machine cimport bits_from, i64, load64, lowest_bit, ones, u8, u64, unpack


cdef struct Block:  # of passes, opened
    u64 number
    u64 count
    u64 route_count
    u64 stride
    const u8* routes
    const u8* records
    i64[COLUMNS] bases
    u64[COLUMNS] masks
    u64[COLUMNS] places


cdef struct Ruler:  # the bases in the slots of a mask, for masks that change little from one to the next
    u64 mask
    i64 bases


@cython.final
cdef class Paths:
    cdef readonly u64 count
    cdef readonly Names names
    cdef Segments segments
    cdef const PathFacts* facts
    cdef const u64* ranks
    cdef const u64* block_starts
    cdef const u64* samples
    cdef const u8* passes
    cdef const u8* slots  # of each segment, 2 * slot + 1 if it is turned; NULL if they are in the file's order
    cdef const u8* occupants  # of each slot, in the same form
    cdef u64 blocks, size, slot_bits, sample_count, usual_overlap, coordinate_bits
    cdef object held
    cdef int open(self, u64 number, Block* block) except -1 nogil


cdef inline i64 field(const Block* block, u64 i, int column) noexcept nogil:
    cdef u64 bits = bits_from(block.records, i * block.stride + block.places[column])
    return block.bases[column] + (bits & block.masks[column])


cdef inline i64 route_number(const Block* block, u64 i) except -1 nogil:
    cdef u64 route = field(block, i, ROUTE)
    return <i64>route if route < block.route_count else damaged()


cdef inline u64 route_mask(const Block* block, u64 route) noexcept nogil:
    return load64(block.routes + 8 * route)


cdef inline i64 path_of(Paths paths, const Block* block, u64 i) except -1 nogil:
    cdef u64 path = field(block, i, PATH)
    return <i64>path if path < paths.count else damaged()


cdef inline u64 placed(Paths paths, u64 side) noexcept nogil:
    """2 * slot, + 1 if the side runs against the order of the slots. Block b has the slots 64 b to 64 b + 63."""
    return unpack(paths.slots, side >> 1, paths.slot_bits) ^ side & 1 if paths.slots else side


cdef inline i64 side_in(Paths paths, u64 block, u64 bit, bint backward) except -1 nogil:
    cdef u64 slot = 64 * block + bit
    if slot >= paths.segments.count:
        return damaged()
    cdef u64 side = unpack(paths.occupants, slot, paths.slot_bits) if paths.slots else 2 * slot
    return <i64>(side ^ backward) if side < 2 * paths.segments.count else damaged()


cdef inline i64 neighbour(Paths paths, const Block* block, u64 i, bint after, Block* other) except -1 nogil:
    """The pass before or after this one along its path. `other` is opened at its block, and may be `block`."""
    cdef int column = AFTER_BLOCK if after else BEFORE_BLOCK
    cdef u64 number = block.number + field(block, i, column)
    i += field(block, i, column + 1)
    if other.number != number:
        paths.open(number, other)
    return <i64>i if i < other.count else damaged()


cdef inline int measure(Paths paths, u64 block, u64 mask, Ruler* ruler) except -1 nogil:
    cdef u64 bit, segment, changed = mask ^ ruler.mask
    cdef i64 bases
    while changed:
        bit, changed = lowest_bit(changed), changed & changed - 1
        segment = side_in(paths, block, bit, False) >> 1
        bases = start_of(paths.segments, segment + 1) - start_of(paths.segments, segment) - paths.usual_overlap
        ruler.bases += bases if mask >> bit & 1 else -bases
    ruler.mask = mask
    return 0


cdef inline u64 earlier_slots(u64 bit, bint backward) noexcept nogil:
    """Those that a pass takes before this one."""
    return ~ones(bit) << 1 if backward else ones(bit)
