from nength_cli.index._segments cimport Segments
from nength_cli.index._states cimport States
from nength_cli.native._buffer cimport Buffer
from nength_cli.native.machine cimport u8, u16, u32, u64
from nength_cli.align._letters cimport Letters
from nength_cli.search._matcher cimport WAVE, Matcher, Task

cdef enum:
    LONGEST_SEED = 96


cdef struct Piece:
    u32 start
    u32 stop
    u32 errors


cdef struct Anchor:  # a vertex at which a piece ends
    u64 vertex
    u32 done  # the letters up to the piece's end
    u16 reach  # the letters from the start of the piece before to that end, or 0
    u8 task
    u8 least  # the errors before it, if it is the first piece that is within its allowance


cdef class Neighbourhood:
    cdef Matcher finder
    cdef States states
    cdef Segments segments
    cdef Letters letters
    cdef bint indels
    cdef Task[WAVE] tasks
    cdef Anchor[WAVE] origins
    cdef Anchor origin
    cdef u8[LONGEST_SEED] seed
    cdef u64 count, at, stop, fixed_to, fixed_from, steps
    cdef Buffer text, members, anchors
    cdef int add(self, const Task* task, u64 number, const Piece* piece, u64 least, u64 reach) except -1 nogil
    cdef int vary(self, u64 letter, u64 size, u64 errors, int last) except -1 nogil
    cdef inline int push(self, u64 size) except -1 nogil
    cdef int flush(self) except -1 nogil
    cdef bint admits(self, u64 task, u64 count) noexcept nogil
    cdef int take(self) except -1 nogil
