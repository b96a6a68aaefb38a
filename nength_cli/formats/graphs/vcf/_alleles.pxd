from nength_cli.native.machine cimport i64, u8, u32

cdef enum:  # kinds of allele
    BASES
    INVERSION
    DUPLICATION  # at its start and stop, which are one, it inserts the reference from `source` up to there

cdef enum:  # flags
    ANCHORED = 1  # an insertion or a deletion whose first base is only padding
    LONGER = 2  # than its REF

cdef enum:  # in cyvcf2's array of genotypes
    NOT_CALLED = -1
    ABSENT = -2  # past a sample's ploidy


# Coordinates count along all the reference's sequences, with one left out between each and the next.
cdef struct Allele:
    i64 first  # the first and the last base of its REF, by which it overlaps others
    i64 last
    i64 start  # the bases that it replaces, without padding
    i64 stop
    i64 source  # where its own bases are in the text
    u32 size  # of those
    u8 kind
    u8 flags
