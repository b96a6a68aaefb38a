"""The index file as a container: a header, a table of sections with checksums, and the sections."""

import mmap
import os
import stat
import struct
import zlib
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, BinaryIO

from nength_cli.errors import DamagedIndexError, NengthError
from nength_cli.formats.streams.signatures import INDEX_MAGIC, describe_file
from nength_cli.index.layout import FORMAT_VERSION, SECTIONS

_HEADER = struct.Struct("<8sIIQI4x")  # magic, version, sections, file length, CRC-32 of header and table
_ENTRY = struct.Struct("<20sIQQ")  # name, CRC-32, offset, bytes
_CHECKSUM = slice(24, 28)
_ALIGNMENT = 64
_SLACK = 64  # zeros after the last section, so that a kernel may read whole words


def write_container(file: BinaryIO, sections: Mapping[str, Any]) -> int:
    """Takes any contiguous buffers, and returns the file's length."""
    views = {name: memoryview(sections[name]) for name in sorted(sections, key=list(SECTIONS).index)}
    views = {name: view.cast("B") for name, view in views.items() if view.nbytes}
    table, end = b"", _aligned(_HEADER.size + _ENTRY.size * len(views))
    for name, view in views.items():
        table += _ENTRY.pack(name.encode(), zlib.crc32(view), end, len(view))
        end = _aligned(end + len(view))
    facts = INDEX_MAGIC, FORMAT_VERSION, len(views), end + _SLACK
    head = _HEADER.pack(*facts, zlib.crc32(_HEADER.pack(*facts, 0) + table)) + table
    for view in (memoryview(head), *views.values()):
        file.write(view)
        file.write(bytes(_aligned(len(view)) - len(view)))
    file.write(bytes(_SLACK))
    return end + _SLACK


def _aligned(offset: int) -> int:
    return -(-offset // _ALIGNMENT) * _ALIGNMENT


class Container:
    """Opening reads the header and the table, and nothing that grows with the graph."""

    def __init__(self, data: Any, path: str) -> None:
        self._data = memoryview(data)
        self.size = len(self._data)
        self._checksums: dict[str, int] = {}
        self._padding: list[tuple[int, int]] = []
        self.sections = dict.fromkeys(SECTIONS, self._data[self.size - _SLACK :][:0])
        self._read_table(self._read_header(path))

    def _read_header(self, path: str) -> memoryview:
        start = bytes(self._data[:4096])
        if not start.startswith(INDEX_MAGIC):
            raise NengthError(f"{path} is not a nength index: {describe_file(start, path)}")
        if len(start) < _HEADER.size:
            raise DamagedIndexError("it is cut short in its header")
        _, version, count, length, checksum = _HEADER.unpack_from(start)
        if version > FORMAT_VERSION:
            raise NengthError(
                f"{path} has index format {version}, which is newer than this nength reads "
                f"({FORMAT_VERSION}); upgrade nength, or build the index again"
            )
        head = bytearray(self._data[: _HEADER.size + _ENTRY.size * min(count, len(SECTIONS))])
        head[_CHECKSUM] = bytes(4)
        if length != self.size:
            raise DamagedIndexError(f"it has {self.size:,} bytes where its header says {length:,}")
        if zlib.crc32(head) != checksum or len(head) != _HEADER.size + _ENTRY.size * count:
            raise DamagedIndexError("its header fails its checksum")
        return memoryview(head)[_HEADER.size :]

    def _read_table(self, table: memoryview) -> None:
        end = _HEADER.size + len(table)
        for padded_name, checksum, offset, size in _ENTRY.iter_unpack(table):
            name = padded_name.rstrip(b"\0").decode("latin-1")
            if name not in SECTIONS or name in self._checksums or offset != _aligned(end) or size % SECTIONS[name]:
                raise DamagedIndexError("its table of sections is not one that a build writes")
            self._padding.append((end, offset))
            end = offset + size
            self.sections[name] = self._data[offset:end]
            self._checksums[name] = checksum
        if _aligned(end) + _SLACK != self.size:
            raise DamagedIndexError("its sections do not fill it")
        self._padding.append((end, self.size))

    def checked(self, name: str) -> memoryview:
        if zlib.crc32(self.sections[name]) != self._checksums.get(name, 0):
            raise DamagedIndexError(f"section {name} fails its checksum")
        return self.sections[name]

    def check_every_byte(self) -> None:
        for name in self._checksums:
            self.checked(name)
        if any(any(self._data[start:stop]) for start, stop in self._padding):
            raise DamagedIndexError("the padding between its sections is not zero")


def map_file(path: str) -> Any:
    """A pipe cannot be mapped, so it is read whole."""
    with open(0 if path == "-" else path, "rb", closefd=path != "-") as file:
        status = os.fstat(file.fileno())
        if stat.S_ISREG(status.st_mode) and status.st_size:
            mapped = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
            with suppress(AttributeError, OSError):
                mapped.madvise(mmap.MADV_HUGEPAGE)
            return mapped
        start = file.read(4096)
        return start + file.read() if start.startswith(INDEX_MAGIC) else start
