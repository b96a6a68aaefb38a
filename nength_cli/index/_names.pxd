cimport cython

from nength_cli.index._sections cimport damaged
from nength_cli.index.layout cimport NameBlock
from nength_cli.native._buffer cimport Buffer
from nength_cli.native.machine cimport ones, prefetch, u8, u64, unpack
from nength_cli.native.text cimport put_number, put_padded


@cython.final
cdef class Names:
    cdef const NameBlock* blocks
    cdef const u8* data
    cdef u64 size
    cdef readonly u64 count
    cdef object held


cdef inline int put_name_of(Buffer out, Names names, u64 i) except -1 nogil:
    if i >= names.count:
        return damaged()
    cdef const NameBlock* block = names.blocks + (i >> 6)
    cdef u64 at = block.form >> 24, prefix = block.form >> 8 & 0xFFFF, width = block.form & 63
    cdef u64 low, high, rest = at + prefix + 8 * width
    if rest > names.size or width > 57:
        return damaged()
    if prefix:
        put_padded(out, names.data + at, prefix)
    high = unpack(names.data + at + prefix, i & 63, width) if width else 0
    if block.form & 128:
        return put_number(out, block.number + (i & 63) + high)
    low = unpack(names.data + at + prefix, (i & 63) - 1, width) if i & 63 else 0
    return put_padded(out, names.data + rest + low, high - low) if low <= high <= names.size - rest else damaged()


cdef inline void prefetch_name(Names names, u64 i, bint second_stage) noexcept nogil:
    if not second_stage:
        prefetch(names.blocks + (i >> 6))
    elif names.blocks[i >> 6].form & ones(24) != 128:
        prefetch(names.data + (names.blocks[i >> 6].form >> 24))
        prefetch(names.data + (names.blocks[i >> 6].form >> 24) + 64)
