"""The transitions of a mapped index: from a row and a label to a row.

    rows:  | singletons, by vertex | root | spanners |

DNA keeps a singleton's one edge as two bits, and gives a full row only to the vertices that branch.
Other alphabets keep each row as sorted labels and targets. _rows.pxd has the steps, to be inlined.
"""

from nength_cli.index._sections cimport damaged, section
from nength_cli.index.layout cimport BaseBlock, SpannerGroup
from nength_cli.native._buffer cimport Buffer, push32
from nength_cli.native.machine cimport NO_LABEL, i64, u8, u16, u32, u64, unpack


cdef class Rows:
    def __init__(self, sections, description):
        self.held = sections
        self.vertices, self.count = description.vertices, description.rows
        self.pointer_bits, self.jump_depth = description.pointer_bits, description.jump_depth
        self.letters = len(description.letters)
        self.dna = description.alphabet == "dna"
        self.targets = <u8*>section(sections, "targets", 0)
        self.target_count = 8 * len(sections["targets"]) // self.pointer_bits
        if self.dna:
            self.bases = <BaseBlock*>section(sections, "bases", 32 * (self.vertices // 64 + 1))
            self.branches = <u32*>section(sections, "branches", 0)
            self.branch_count = len(sections["branches"]) // 16
            self.groups = <SpannerGroup*>section(sections, "spanner_groups", 16 * (description.spanners // 8 + 1))
            self.jumps = <u8*>section(sections, "jumps", ((self.pointer_bits << 2 * self.jump_depth) + 7) // 8)
            if self.vertices and not breaks_after(self, self.vertices - 1):
                damaged()
        else:
            self.row_starts = <u32*>section(sections, "row_starts", 4 * (self.count + 1))
            self.row_labels = <u16*>section(sections, "row_labels", 0)
            self.label_count = len(sections["row_labels"]) // 2

    def edges(self, u64 start, u64 stop, bint chained):
        """The edges of rows start..stop - 1, as 32-bit triples of row, label and row.

        Without `chained`, the edges that are stored as packed bases are left out.
        """
        cdef Buffer found = Buffer()
        cdef u64 row, i, low = 0, high = 4, label
        cdef i64 head
        for row in range(start, min(stop, self.count)):
            if not self.dna:
                if edge_range(self, row, &low, &high):
                    continue
            elif row < self.vertices and not chained and not breaks_after(self, row):
                continue
            for i in range(low, high):
                label = i if self.dna else self.row_labels[i]
                head = step(self, row, label)
                if head >= 0:
                    push32(found, row)
                    push32(found, label)
                    push32(found, head)
        return found

    def check(self, u64 start, u64 stop):
        """Follows every pointer of rows start..stop - 1, and counts those rows that are on the frontier."""
        cdef u64 row, i, low, high, frontier = 0
        for row in range(start, min(stop, self.count)):
            frontier += on_frontier(self, row)
            if self.dna:
                for i in range(4):
                    step_on_base(self, row, i)
            elif not edge_range(self, row, &low, &high):
                for i in range(low, high):
                    if self.row_labels[i] >= min(self.letters, NO_LABEL) or target(self, i) < 0:
                        damaged()
        return frontier

    def check_jumps(self):
        cdef u64 key
        if self.dna:
            for key in range(<u64>1 << 2 * self.jump_depth):
                follow(self, unpack(self.jumps, key, self.pointer_bits))
