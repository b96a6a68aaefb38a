"""Spells out the rules in a walk.

    Q x >1>2      Q y >x>3      >y<x   ->   >1>2>3<2<1

Sizes come first, so that a rule that contains itself or doubles forty times is refused before it is spelled.
"""

from nength_cli.native._buffer cimport Buffer, address, push32, push64, resize
from nength_cli.native.machine cimport i64, u32, u64

cdef enum:
    OPEN = -1  # the size of a rule that is being measured


cdef struct Rules:
    const i64* places
    const i64* starts
    const u32* steps
    i64* sizes
    u64 count


def expand_rules(sides_in, places, starts, steps, sizes, i64 most):
    """Returns the sides and 0, or else None and the number of the name that is at fault."""
    cdef const u32* sides = <u32*>address(sides_in, 4)
    cdef Rules rules = Rules(
        <i64*>address(places, 8), <i64*>address(starts, 8), <u32*>address(steps, 4), <i64*>address(sizes, 8),
        len(sizes),
    )
    cdef Buffer stack = Buffer(), found = Buffer()
    cdef u64 i, count = len(sides_in)
    cdef i64 fault, step, total = 0
    cdef u32 side
    for i in range(count):
        fault = measure(&rules, sides[i] >> 1, most, stack)
        total += rules.sizes[sides[i] >> 1] if fault < 0 and rules.places[sides[i] >> 1] < 0 else 1
        if fault >= 0 or total > most:
            return None, fault if fault >= 0 else sides[i] >> 1
    cdef u32* out = <u32*>resize(found, 4 * total)
    for i in range(count):
        push32(stack, sides[i])
        while stack.size:
            stack.size -= 4
            side = (<u32*>(stack.data + stack.size))[0]
            if rules.places[side >> 1] >= 0:
                out[0] = side
                out += 1
            elif side & 1:
                for step in range(rules.starts[side >> 1], rules.starts[(side >> 1) + 1]):
                    push32(stack, rules.steps[step] ^ 1)
            else:
                for step in range(rules.starts[(side >> 1) + 1] - 1, rules.starts[side >> 1] - 1, -1):
                    push32(stack, rules.steps[step])
    return found, 0


cdef i64 measure(Rules* rules, u64 name, i64 most, Buffer stack) except -2:
    """Returns the name that is at fault, or -1. The stack has 2 x name, + 1 once its steps have been measured."""
    cdef i64 step, size
    cdef u64 top, inner
    push64(stack, 2 * name)
    while stack.size:
        stack.size -= 8
        top = (<u64*>(stack.data + stack.size))[0]
        name = top >> 1
        if rules.places[name] >= 0:
            continue
        if top & 1:
            size = 0
            for step in range(rules.starts[name], rules.starts[name + 1]):
                inner = rules.steps[step] >> 1
                size += rules.sizes[inner] if rules.places[inner] < 0 else 1
            if size > most:
                return name
            rules.sizes[name] = size
        elif name >= rules.count or rules.starts[name] == rules.starts[name + 1] or rules.sizes[name] == OPEN:
            return name
        elif not rules.sizes[name]:
            rules.sizes[name] = OPEN
            push64(stack, top + 1)
            for step in range(rules.starts[name], rules.starts[name + 1]):
                push64(stack, rules.steps[step] & ~1)
    return -1
