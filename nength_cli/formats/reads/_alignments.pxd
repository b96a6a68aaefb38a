from nength_cli.formats.reads._reads cimport Read
from nength_cli.native.machine cimport u8, u64


cdef struct Parts:  # of a record
    const u8* name
    u64 name_size
    const u8* tags  # in SAM, from the tab before the first
    const u8* end


cdef Parts parts_of(const u8* raw, const Read* read, bint binary) noexcept nogil
cdef const u8* after_tag(const u8* tag, const u8* end, bint binary) noexcept nogil
