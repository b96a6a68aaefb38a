"""The records inside an index's sections, for the kernels that write them and those that read them."""

from nength_cli.native.machine cimport u16, u32, u64


cdef struct BaseBlock:  # the rows of 64 singletons
    u64 low  # bit v of `low` and `high`: the label of vertex v + 1; the last vertex has vertex 0's
    u64 high
    u64 breaks  # bit v: the row is in `branches`, and is not simply the edge v -> v + 1
    u32 breaks_before
    u32 segment  # of the block's first vertex


cdef struct SpannerGroup:  # the rows of 8 states, 4 bits each
    u32 present  # a pointer that is not null
    u32 fresh  # with `present`: the next row from first_fresh on; without: the state is on the frontier
    u32 first_fresh
    u32 first_target  # where the group's other pointers start in `targets`


cdef struct TextBlock:  # 64 bases of one strand, for computed rows; an empty block comes first, and one last
    u64 low
    u64 high
    u64 stops  # bit i: base i is the first of a segment
    u32 segment  # of the block's first base
    u32 others  # which word of `others` marks its ambiguity codes; word 0 is empty


cdef struct NameBlock:  # 64 names: their prefix, 64 packed numbers, and what is left of the names if they are text
    u64 number  # the first name's, if they are numbers
    u64 form  # where they start in `names` << 24 | bytes in the prefix << 8 | are numbers << 7 | bits in a number


cdef struct PathFacts:  # one more follows the last path's
    u64 origin  # the coordinate of its first base
    u64 length
    u64 period  # of a circular path, which is its length less the overlap that closes it; otherwise 0
    u64 first_sample  # in `pass_samples`, which has block << 32 | place for every PASSES_A_SAMPLE-th pass of a path


# A block of `passes`, with numbers as LEB128:
#     passes | routes | for each column, a byte for its bits and its least value, folded | 8 bytes for each route |
#     for each pass in order of path and step, each column less its least value, packed
cdef enum:
    ROUTE
    PATH
    START  # the coordinate of the first step, counted from the path's start
    FLAGS
    TAKEN  # the overlap of the link into it
    CLIP  # how many of its first bases are not the path's, after an overlap that is not exact
    BEFORE_BLOCK  # the pass before it, or itself, as differences from its own block and place
    BEFORE_PLACE
    AFTER_BLOCK
    AFTER_PLACE
    COLUMNS

cdef enum:  # FLAGS
    BACKWARD = 1  # through the slots
    LINKED = 2  # a link leads to it from the pass before, which for a circular path's first is its last
    FIRST = 4
    LAST = 8

cdef enum:
    PASSES_A_SAMPLE = 32


# Computed rows name a vertex by its spot: 2 * its base + its strand.

cdef struct LaneBlock:  # 128 positions of the cycle, in two halves
    u64[2] low  # the next base along the cover, or A where a string of the cover ends
    u64[2] high
    u64[2] sampled  # its spot is in `spots`
    u16[5] counts  # of each next base and of samples, from the start of the group to the middle of the block
    u16 marked  # a bit for each 8 positions: one of them has a mark
    u32 marks  # those in the group before the block << 2 | for each half, whether a string ends in it


cdef struct LaneGroup:  # 2^GROUP_BITS positions; one more follows the last
    u64[4] successors  # for each base, the position that the group's first step on it leads to
    u64 samples
    u64 marks
    u64[2] unused


# A mark is an edge that is not the cover's, or the end of a string: position in its group | label | spot.
# An entry of `jumps` is: the start of its arc | the start of its detours | SHORT_STRINGS and TANGLED.
# A stub is two words: key << 8 | length << 1 | whether it was cut off in a tangle, and a spot.
cdef enum:
    GROUP_BITS = 16
    MARK_BITS = 19
    END = 4  # the label of a mark where a string ends
    SHORT_STRINGS = 1  # the arc starts with strings that are shorter than the key
    TANGLED = 2  # a stub that was cut off ends as the key does
    SAMPLE_GAP = 8
