"""The memory that this process has been given: by the machine, a control group or a Slurm job."""

import os
from collections.abc import Iterator
from contextlib import suppress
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
    return min((each for each in found if each.size > 0), default=None)


def _group_limits() -> Iterator[int]:
    """Of the process's group and all above it, in version 1 or 2."""
    lines = []
    with suppress(OSError), open(_GROUPS) as file:
        lines = [line.rstrip("\n").split(":", 2) for line in file]
    for _, controllers, path in (line for line in lines if len(line) == 3):
        if controllers and "memory" not in controllers.split(","):
            continue
        mount, name = (f"{_MOUNT}/memory", "memory.limit_in_bytes") if controllers else (_MOUNT, "memory.max")
        folders = path.strip("/").split("/")
        for depth in range(len(folders) + 1):
            with suppress(OSError, ValueError), open(os.path.join(mount, *folders[:depth], name)) as file:
                yield int(file.read())
