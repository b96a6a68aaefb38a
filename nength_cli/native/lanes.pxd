"""lanes.h."""

from libc.stdint cimport int16_t

ctypedef int16_t i16


cdef extern from "lanes.h" nogil:
    ctypedef struct Lanes:
        pass
    Lanes lanes_of(i16 number)
    Lanes plus "lanes_plus" (Lanes one, Lanes other)
    Lanes minus "lanes_minus" (Lanes one, Lanes other)
    Lanes greater "lanes_max" (Lanes one, Lanes other)
    Lanes if_equal "lanes_if_equal" (Lanes one, Lanes other, Lanes then)  # and 0 elsewhere
    Lanes up "lanes_up" (Lanes lanes, int by)  # zeros come in at lane 0; `by` is a literal
    Lanes after "lanes_after" (Lanes before, Lanes lanes)  # up by one, and the last of `before` comes in
    Lanes last "lanes_last" (Lanes lanes)  # in every lane
    unsigned above "lanes_above" (Lanes lanes, Lanes bar)  # two bits for each lane that is
    i16 largest "lanes_largest" (Lanes lanes)
