"""A growable block of bytes that kernels fill without the GIL and Python reads without a copy.

    | size: in use | free, up to capacity | SLACK: may be read or scribbled on |

The slack lets a kernel load or store a whole word at the last byte.
"""

from cpython.buffer cimport PyBUF_ND, PyBuffer_FillInfo, PyBuffer_Release, PyObject_GetBuffer
from cpython.exc cimport PyErr_CheckSignals
from libc.stdlib cimport free, malloc, realloc
from libc.string cimport memset

from nength_cli.native.machine cimport ask_for_huge_pages, release_freed_memory, u8

cdef enum:
    SLACK = 64
    HUGE = 1 << 22


cdef class Buffer:
    def __cinit__(self):
        self.data = <u8*>malloc(SLACK)
        if self.data == NULL:
            raise MemoryError

    def __dealloc__(self):
        free(self.data)

    def __len__(self):
        return self.size

    def __getbuffer__(self, Py_buffer* view, int flags):
        PyBuffer_FillInfo(view, self, self.data, self.size, 0, flags)

    cdef int grow(self, size_t more) except -1 nogil:
        cdef size_t capacity = max(self.size + more, self.capacity + self.capacity // 2)
        cdef u8* data = <u8*>realloc(self.data, capacity + SLACK)
        if data == NULL:
            raise MemoryError
        if capacity >= HUGE:
            ask_for_huge_pages(data, capacity + SLACK)
        if self.capacity >= HUGE:
            release_freed_memory()
        self.data = data
        self.capacity = capacity
        return 0

    cdef u8* zeroed(self, size_t size) except NULL nogil:
        memset(resize(self, size), 0, size + SLACK)
        return self.data


cdef void* address(object array, size_t itemsize) except? NULL:
    """Where a contiguous array starts, for as long as the caller holds it. Raw bytes pass as any type."""
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_ND)
    cdef void* start = view.buf
    cdef size_t found = view.itemsize
    PyBuffer_Release(&view)
    if found != 1 and found != itemsize:
        raise TypeError(f"expected items of {itemsize} bytes, not {found}")
    return start


cdef int check_signals() except -1 nogil:
    """Lets Ctrl-C end a long loop."""
    with gil:
        return PyErr_CheckSignals()


def zeros(size_t size):
    cdef Buffer made = Buffer()
    made.zeroed(size)
    return made


def release_memory():
    """Gives back to the system what has been freed."""
    release_freed_memory()
