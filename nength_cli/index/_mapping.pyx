"""A mapped file that knows whether it has changed since it was opened.

    cp other.nength graph.nength        keeps the file, and so changes the mapping under the search
"""

from posix.stat cimport fstat, struct_stat
from posix.unistd cimport close, dup

from nength_cli.native._buffer cimport address

import mmap
from contextlib import suppress


cdef extern from "guard.h":
    """
    #ifdef __APPLE__
    #define st_mtim st_mtimespec
    #endif
    """
    ctypedef struct Watch:
        char* start
        int faulted
    Watch* begin_watch(char* start, size_t size)


cdef class Mapping:
    cdef readonly object data
    cdef Watch* watch
    cdef int descriptor
    cdef struct_stat status

    def __init__(self, int descriptor):
        self.data = mmap.mmap(descriptor, 0, access=mmap.ACCESS_READ)
        with suppress(AttributeError, OSError):
            self.data.madvise(mmap.MADV_HUGEPAGE)
        self.watch = begin_watch(<char*>address(self.data, 1), len(self.data))
        if not self.watch:
            raise MemoryError
        self.descriptor = dup(descriptor)
        fstat(self.descriptor, &self.status)

    def __dealloc__(self):
        if self.watch:
            self.watch.start = NULL
            close(self.descriptor)

    @property
    def was_cut(self):
        return self.watch.faulted or self.status.st_size != len(self.data)

    def was_written(self):
        """Since the last call. A new modification time counts."""
        cdef struct_stat before = self.status
        fstat(self.descriptor, &self.status)
        return (
            self.was_cut or before.st_mtim.tv_sec != self.status.st_mtim.tv_sec
            or before.st_mtim.tv_nsec != self.status.st_mtim.tv_nsec
        )
