"""Positions on the reference paths, for --reference.

    reference   ...G  A  T  T...         C is off the reference. The nearest base on it is one step
                    `-C-^                away, before or after, and the one before wins a tie.

What lies after a vertex is what lies before its twin on the other strand.
"""

from nength_cli.index._names cimport put_name_of
from nength_cli.index._paths cimport Ruler, earlier_slots, field, measure, path_of, placed, route_mask, route_number
from nength_cli.index._segments cimport Crossing, Side, crossing_at, crossings_into, side_numbered
from nength_cli.index.layout cimport BACKWARD, FLAGS, START
from nength_cli.native._buffer cimport Buffer, push64
from nength_cli.native.machine cimport NONE, i64, u64
from nength_cli.native.text cimport put, put_byte, put_number
from nength_cli.paths._nearest cimport Nearest
from nength_cli.report.json_text cimport put_field, put_key, put_name, put_strand


cdef class Reference:
    def __init__(self, Nearest nearest):
        self.nearest, self.paths, self.segments = nearest, nearest.paths, nearest.segments
        self.visits, self.name, self.block.number = Buffer(), Buffer(), <u64>-1

    cdef int put_columns(self, Buffer out, Side side, u64 offset, bint json) except -1 nogil:
        cdef u64 distance = 0, found, twin, i, low, high, anchor = side.number, anchor_twin = 0
        cdef Crossing crossing
        cdef i64 ahead
        if not self.nearest.on_reference(side.number):
            distance = NONE
            for twin in range(2):
                crossings_into(&self.segments.crossings, side.number ^ twin, &low, &high)
                for i in range(low, high):
                    crossing = crossing_at(&self.segments.crossings, i)
                    ahead = <i64>(side.length - offset if twin else offset + 1) - <i64>crossing.entry
                    found = self.nearest.steps_to(crossing.tail >> 1) + max(ahead, -ahead)
                    if found < distance:
                        distance, anchor, anchor_twin = found, self.nearest.ways[crossing.tail >> 1].source, twin
            if distance == NONE:
                return put(
                    out,
                    <char*>b',"ref_path":[],"ref_position":[],"ref_strand":[],"ref_distance":null' if json
                    else <char*>b"\t*\t*\t*\t*",
                )
            side_numbered(self.segments, anchor ^ anchor_twin, &side)
            offset = 0 if anchor_twin else side.length - 1
        self.list_visits(&side, offset)
        put_key(out, b"ref_path", json)
        self.put_list(out, 0, json)
        put_key(out, b"ref_position", json)
        self.put_list(out, 1, json)
        put_key(out, b"ref_strand", json)
        self.put_list(out, 2, json)
        return put_field(out, b"ref_distance", distance, json)

    cdef int list_visits(self, const Side* side, u64 offset) except -1 nogil:
        """A path, a position and a strand for each."""
        cdef u64 i, path, mask, position, period, slot = placed(self.paths, side.number)
        cdef Ruler ruler = Ruler(0, 0)
        cdef bint turned, reverse
        self.visits.size = 0
        if self.block.number != slot >> 7:
            self.paths.open(slot >> 7, &self.block)
        for i in range(self.block.count):
            path = path_of(self.paths, &self.block, i)
            mask = route_mask(&self.block, route_number(&self.block, i)) if self.nearest.chosen[path] else 0
            if mask >> (slot >> 1 & 63) & 1:
                turned = field(&self.block, i, FLAGS) & BACKWARD
                reverse, period = turned != slot & 1, self.paths.facts[path].period
                measure(self.paths, slot >> 7, mask & earlier_slots(slot >> 1 & 63, turned), &ruler)
                position = field(&self.block, i, START) + ruler.bases
                position += side.length - 1 - offset if reverse else offset
                push64(self.visits, path)
                push64(self.visits, self.paths.facts[path].origin + (position % period if period else position))
                push64(self.visits, reverse)
        return 0

    cdef int put_list(self, Buffer out, int column, bint json) except -1 nogil:
        cdef u64 i, value
        if json:
            put_byte(out, 91)
        for i in range(self.visits.size // 24):
            value = (<u64*>self.visits.data)[3 * i + column]
            if i:
                put_byte(out, 44)
            if column == 0:
                self.name.size = 0
                put_name_of(self.name, self.paths.names, value)
                put_name(out, self.name.data, self.name.size, json)
            elif column == 1:
                put_number(out, value)
            else:
                put_strand(out, value, json)
        return put_byte(out, 93) if json else 0
