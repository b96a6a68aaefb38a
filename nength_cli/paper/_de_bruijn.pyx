"""One step up in length for generalized de Bruijn sequences.

Write n = a K^d + m, with 0 < a < K and 0 < m <= K^d. In the de Bruijn graph of d-mers, a closed walk of n
distinct edges through every vertex spells such a sequence. Edges  x w -> w y  that share w form a block:

    1. A sequence of length m is a simple cycle here. In each block, grow its edges to a permutation x -> y.
    2. Take that cycle, and the permutations shifted by 1..a: n distinct edges, balanced at each vertex.
    3. Where a block touches two components, swap the heads of two edges, which joins them.
    4. Walk an Euler circuit.
"""

from libc.string cimport memset

from nength_cli.native._buffer cimport Buffer, address, resize
from nength_cli.native.machine cimport u8, u16, u32, u64


cdef class Subgraph:
    cdef u64 radix, vertices, blocks, width, flooded
    cdef u8* letters  # of each vertex's edges, `width` places a vertex
    cdef u16* degrees
    cdef u8* reached
    cdef u32* queue
    cdef list held

    def __init__(self, u64 radix, u64 vertices, u64 shifts):
        self.radix, self.vertices, self.blocks, self.width = radix, vertices, vertices // radix, shifts + 1
        self.held = []
        self.letters, self.degrees = self.memory(vertices * self.width), <u16*>self.memory(2 * vertices)
        self.reached, self.queue = self.memory(vertices), <u32*>self.memory(4 * vertices)

    cdef u8* memory(self, u64 size) except NULL:
        cdef Buffer buffer = Buffer()
        self.held.append(buffer)
        return buffer.zeroed(size)

    cdef inline u64 head(self, u64 tail, u64 edge) noexcept:
        return <u32>tail % <u32>self.blocks * self.radix + self.letters[tail * self.width + edge]

    def add_edges(self, shorter, u64 order):
        cdef u8* cycle = <u8*>address(shorter, 1)
        cdef u64 length = len(shorter), last = self.width - 1, i, x, y, free, block, vertex = 0
        cdef u8[256] taken
        for i in range(length + order if length else 0):
            if i >= order:
                self.letters[vertex * self.width + last], self.degrees[vertex] = cycle[i % length], 1
            vertex = vertex % self.blocks * self.radix + cycle[i % length]
        for block in range(self.blocks):
            memset(taken, 0, self.radix)
            for x in range(self.radix):
                vertex = x * self.blocks + block
                taken[self.letters[vertex * self.width + last]] |= self.degrees[vertex]
            free = 0
            for x in range(self.radix):
                vertex = x * self.blocks + block
                y = self.letters[vertex * self.width + last]
                if not self.degrees[vertex]:
                    while taken[free]:
                        free += 1
                    y, taken[free] = free, True
                for i in range(last):
                    self.letters[vertex * self.width + i] = (y + i + 1) % self.radix
                self.degrees[vertex] += last

    cdef void flood(self, u64 start) noexcept:
        cdef u64 at = self.flooded, edge, head
        self.reached[start], self.queue[at] = True, start
        self.flooded += 1
        while at < self.flooded:
            for edge in range(self.degrees[self.queue[at]]):
                head = self.head(self.queue[at], edge)
                if not self.reached[head]:
                    self.reached[head], self.queue[self.flooded] = True, head
                    self.flooded += 1
            at += 1

    def join_components(self):
        cdef u8* joined = self.memory(self.blocks)
        cdef u64 at = 0, x, block, inside, outside
        self.flood(0)
        while self.flooded < self.vertices:
            inside, block = self.queue[at] * self.width, self.queue[at] % self.blocks
            at += 1
            for x in range(0 if joined[block] else self.radix):
                outside = x * self.blocks + block
                if not self.reached[outside]:
                    self.flood(outside)
                    outside *= self.width
                    self.letters[inside], self.letters[outside] = self.letters[outside], self.letters[inside]
            joined[block] = True

    def spell_circuit(self, sequence_out):
        """Hierholzer's algorithm, which finds the circuit from its end."""
        cdef u8* sequence = <u8*>address(sequence_out, 1)
        cdef u64 left = len(sequence_out), depth = 0, vertex
        cdef Buffer held = Buffer()
        cdef u32* stack = <u32*>resize(held, 4 * (left + 1))
        stack[0] = 0
        while left:
            vertex = stack[depth]
            if self.degrees[vertex]:
                self.degrees[vertex] -= 1
                depth += 1
                stack[depth] = self.head(vertex, self.degrees[vertex])
            else:
                left -= 1
                sequence[left] = vertex % self.radix
                depth -= 1
