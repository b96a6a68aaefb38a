"""A column of the table of edit distances as two words, and the steps that move it on by a base.

    cells    3 2 1 2 3         Neighbouring cells differ by at most one, so a column is its first cell and a bit
    falls    1 1 0 0           for each rise and each fall. One addition then carries a match down a whole run of
    rises    0 0 1 1           rises (Myers 1999).

`take_base` is Myers's step for a block of rows, with the top cell given. It departs from his in that the top may
drop by more than one, as it does where two walks meet. `slide` is Hyyro's form (2003), for a band that moves down
a row with each base.
"""

from nength_cli.index.bases cimport Bases
from nength_cli.native.machine cimport count_bits, i64, lowest_bit, ones, u64

cdef enum:
    ROWS = 56  # of a block: as many letters as one load of a plane gives
    FAR = 1 << 30  # a cell that no alignment reaches


cdef struct Column:
    u64 rises  # bit i: cell i + 1 is one more than cell i
    u64 falls
    i64 first


cdef inline Column rising_from(i64 first) noexcept nogil:
    """Before any base, where each letter is an insertion."""
    return Column(~<u64>0, 0, first)


cdef inline Bases all_of(u64 base) noexcept nogil:
    """For finding the letters that stand for it."""
    return Bases(0 - (base & 1), 0 - (base >> 1), 0)


cdef inline void take_base(Column* column, u64 equal, i64 top) noexcept nogil:
    """`equal` has a bit for each row whose letter matches the base. `top` may be FAR."""
    cdef u64 rose = top > column.first, fell = top < column.first, kept = equal | column.falls
    cdef u64 free = ((((equal | fell) & column.rises) + column.rises) ^ column.rises) | equal | fell
    cdef u64 up = (column.falls | ~(free | column.rises)) << 1 | rose, down = (column.rises & free) << 1 | fell
    column[0] = Column(down | ~(kept | up), up & kept, column.first + rose - fell)
    if top < column.first:
        column[0] = least_of(column[0], rising_from(top), ROWS)


cdef inline void slide(Column* column, u64 equal) noexcept nogil:
    cdef u64 free = (((equal & column.rises) + column.rises) ^ column.rises) | equal | column.falls
    cdef u64 up = column.falls | ~(free | column.rises), down = free & column.rises
    column.first += ~free & 1
    column.rises, column.falls = down | ~(free >> 1 | up), free >> 1 & up


cdef inline i64 cell(const Column* column, u64 row) noexcept nogil:
    return column.first + count_bits(column.rises & ones(row)) - count_bits(column.falls & ones(row))


cdef inline bint is_within(const Column* column, u64 rows, i64 most) noexcept nogil:
    """Whether any cell is. The least is the first, or comes just after a run of falls."""
    cdef u64 valleys = column.falls & ones(rows)
    valleys &= ~(valleys >> 1)
    while valleys:
        if cell(column, lowest_bit(valleys) + 1) <= most:
            return True
        valleys &= valleys - 1
    return column.first <= most


cdef inline Column least_of(Column one, Column other, u64 rows) noexcept nogil:
    """Cell by cell, and rising past `rows`. In a row where the two step alike, so does the least."""
    cdef u64 bit, differing = ((one.rises ^ other.rises) | (one.falls ^ other.falls)) & ones(rows)
    cdef u64 rises = (one.rises & ~differing) | ~ones(rows), falls = one.falls & ~differing & ones(rows)
    cdef i64 step, change, lead = one.first - other.first  # the least is other + min(lead, 0)
    while differing:
        bit, differing = lowest_bit(differing), differing & (differing - 1)
        step = (other.rises >> bit & 1) - (other.falls >> bit & 1)
        change = step - min(lead, 0)
        lead += (one.rises >> bit & 1) - (one.falls >> bit & 1) - step
        change += min(lead, 0)
        rises, falls = rises | <u64>(change > 0) << bit, falls | <u64>(change < 0) << bit
    return Column(rises, falls, min(one.first, other.first))
