"""The memory that this process has been given: by the machine, a control group, `ulimit -v` or a scheduler."""

import os
import re
import resource
from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from typing import NamedTuple

_GROUPS = "/proc/self/cgroup"
_MOUNT = "/sys/fs/cgroup"


class Allowance(NamedTuple):
    size: int
    source: str  # for a message


def allowance() -> Allowance | None:
    """The least of them. The machine and a control group also hold other things, so a tenth is left."""
    found = [Allowance(size * 9 // 10, "nine tenths of its control group's limit") for size in _group_limits()]
    with suppress(ValueError, OSError, AttributeError):
        size = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
        found.append(Allowance(size * 9 // 10, "nine tenths of this machine's memory"))
    node, each, cpus = (os.environ.get(f"SLURM_{name}", "") for name in ("MEM_PER_NODE", "MEM_PER_CPU", "CPUS_ON_NODE"))
    if node.isdigit() or each.isdigit():
        mebibytes = int(node) if node.isdigit() else int(each) * (int(cpus) if cpus.isdigit() else 1)
        found.append(Allowance(mebibytes << 20, "its Slurm job's memory"))
    for scheduler, name in ("PBS", "PBS_RESC_MEM"), ("PBS", "PBS_VMEM"), ("LSF", "LSB_CG_MEMLIMIT"):
        found.append(Allowance(_bytes(os.environ.get(name, "")), f"its {scheduler} job's memory"))
    if (limit := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
        found.append(Allowance(max(limit * 9 // 10 - _unused_addresses(), 1), "what `ulimit -v` leaves"))
    return min((each for each in found if each.size > 0), default=None)


def _bytes(text: str) -> int:
    """As LSF writes them, in hexadecimal, or as PBS does, perhaps with a unit. 0 for anything else."""
    if re.fullmatch(r"0x[0-9a-fA-F]+", text):
        return int(text, 16)
    parts = re.fullmatch(r"(\d+)([kmgt]?)b?", text.lower())
    return int(parts[1]) << 10 * " kmgt".index(parts[2] or " ") if parts else 0


def _unused_addresses() -> int:
    """Libraries and stacks count against `ulimit -v` whether or not they are in memory."""
    with suppress(OSError, ValueError), open("/proc/self/statm") as file:
        mapped, resident = map(int, file.read().split()[:2])
        return (mapped - resident) * resource.getpagesize()
    return 0


def _group_limits() -> Iterator[int]:
    """Of the process's group and all above it, in version 1 or 2."""
    lines = []
    with suppress(OSError), open(_GROUPS) as file:
        lines = [line.rstrip("\n").split(":", 2) for line in file]
    for _, controllers, path in (line for line in lines if len(line) == 3):
        if controllers and "memory" not in controllers.split(","):
            continue
        mount = f"{_MOUNT}/memory" if controllers else _MOUNT
        names = ["memory.limit_in_bytes"] if controllers else ["memory.max", "memory.high"]
        folders = path.strip("/").split("/")
        for depth, name in product(range(len(folders) + 1), names):
            with suppress(OSError, ValueError), open(os.path.join(mount, *folders[:depth], name)) as file:
                yield int(file.read())
