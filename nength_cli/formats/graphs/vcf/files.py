"""Opens a VCF or BCF with cyvcf2, whose htslib reads the records and gives genotypes as arrays."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import islice
from typing import IO, Any, NamedTuple

from cyvcf2 import cyvcf2

from nength_cli.errors import NengthError, shown, warn
from nength_cli.formats.streams.inputs import Input, as_text, open_input

_BGZF_END = bytes.fromhex("1f8b08040000000000ff0600424302001b0003000000000000000000")
_STARTS = (b"##fileformat=VCFv", b"BCF\2")
_MOST_DECLARED = 12_000  # spellings, of 2,000 sequences; each takes htslib a pass over all those before it


class Vcf(NamedTuple):
    name: str
    samples: list[str]  # those that the records give
    records: Iterator[Any]


@contextmanager
def open_vcf(path: str, wanted: set[str] | None, folder: str | None, sequences: Iterator[str]) -> Iterator[Vcf]:
    """htslib gets a descriptor and never a name, which it might take for a URL."""
    with ExitStack() as stack:
        source = stack.enter_context(open_input(path, False))
        file = _opened(os.open(path, os.O_RDONLY), wanted) if _is_plain_to_htslib(path, source) else None
        if file is None:
            copy = stack.enter_context(tempfile.TemporaryFile(prefix=".nength-", dir=folder))
            _copy(source, copy)
            copy.flush()
            os.lseek(copy.fileno(), 0, os.SEEK_SET)
            file = _opened(os.dup(copy.fileno()), wanted)
        if file is None:
            raise NengthError(
                f"{source.name}: its header is truncated or cannot be read. It ends in a line of #CHROM, POS and so "
                "on, separated by tabs, whose samples each have a name of their own, in UTF-8"
            )
        stack.enter_context(file)
        if not source.start.startswith(_STARTS[1]):
            _declare(file, sequences)
        try:
            yield Vcf(source.name, file.samples, _records(file, source.name))
        except UnicodeDecodeError as error:  # cyvcf2 decodes a field when it is asked for
            raise NengthError(f"{source.name} is damaged: the field {shown(error.object)} is not UTF-8") from None


def _opened(descriptor: int, wanted: set[str] | None) -> Any:
    """None if htslib refuses the header."""
    cyvcf2.set_htslib_log_level(0)
    try:
        file = cyvcf2.VCF(descriptor, lazy=True)
        chosen = [each for each in file.samples if wanted is None or each in wanted]
        if chosen != file.samples and not any("," in each or each[:1] in "^-" for each in chosen):
            file.set_samples(chosen)
    except MemoryError:
        raise
    except Exception:
        return None
    return file


def _declare(file: Any, sequences: Iterator[str]) -> None:
    """If the header lacks a record's sequence, cyvcf2 hands it over even where htslib could parse only a part of it."""
    for name in dict.fromkeys(islice(sequences, _MOST_DECLARED)):
        with suppress(Exception):  # a name that no header may have
            file.add_to_header(f"##contig=<ID={name}>")


def _records(file: Any, name: str) -> Iterator[Any]:
    record = None
    try:
        for record in file:
            yield record
    except MemoryError:
        raise
    except Exception as error:
        place = "its first record" if record is None else f"the record after {record.CHROM}:{record.POS}"
        raise NengthError(f"{name} is truncated or damaged: {place} cannot be read") from error


def _is_plain_to_htslib(path: str, source: Input) -> bool:
    """Whether it is a whole file, of BGZF or of text, that needs no tidying."""
    if not (os.path.isfile(path) and source.start.startswith(_STARTS)) or path == "-":
        return False
    with open(path, "rb") as file:
        start = file.read(20)
        file.seek(max(os.path.getsize(path) - len(_BGZF_END), 0))
        end = file.read()
    is_tidy = (
        start[:3] == b"BCF" or source.start[:3] == b"BCF" or not (b"\r" in source.start or b"\n\n" in source.start)
    )
    is_whole_text = start.startswith(_STARTS[0]) and end.endswith(b"\n") and end[-2:-1].strip()
    return is_tidy and bool(end == _BGZF_END or is_whole_text)


def _copy(source: Input, file: IO[bytes]) -> None:
    """Without what htslib refuses: blank lines, another encoding, no first line, or a FORMAT with no sample."""
    from xopen import xopen

    if source.start.startswith(_STARTS[1]):
        while block := source.stream.read(1 << 20):
            file.write(block)
        return
    source = as_text(source)
    if b"\n#CHROM" not in b"\n" + source.start and not source.start.lstrip().startswith(b"##"):
        raise NengthError(f"{source.name} is not a VCF or a BCF: it has no header")
    with xopen(file, "wb", format="gz", compresslevel=1, threads=0) as out:
        out.write(b"" if source.start.lstrip().startswith(_STARTS[0]) else b"##fileformat=VCFv4.2\n")
        rest, last = b"", b""
        while block := source.stream.read(1 << 20):
            *lines, rest = (rest + block).split(b"\n")
            lines = [line for line in map(bytes.rstrip, lines) if line]
            out.write(b"\n".join([*lines, b""]).replace(b"\tINFO\tFORMAT\n", b"\tINFO\n"))
            last = lines[-1] if lines else last
        if rest.strip():
            _check_last_line(rest.rstrip(), last, source.name)
            out.write(rest.rstrip() + b"\n")


def _check_last_line(line: bytes, before: bytes, name: str) -> None:
    """An editor may leave out the last line end, and so does a cut."""

    def shape(text: bytes) -> tuple[int, int, int]:
        last = text.split(b"\t")[9:][-1:] or [b""]
        genotype = last[0].partition(b":")[0].replace(b"|", b"/").rstrip(b"/")
        return (
            text.count(b"\t"),
            genotype.count(b"/"),
            last[0].count(b":") - b"".join(text.split(b"\t")[8:9]).count(b":"),
        )

    is_short = line[-1:] in b"|/:;=," or line.count(b"\t") < 7
    if not before.startswith(b"##"):
        is_short |= any(
            own < other
            for own, other in zip(shape(line)[: 1 if before[:1] == b"#" else 3], shape(before), strict=False)
        )
    if is_short:
        raise NengthError(f"{name} is truncated: it ends in the middle of {shown(line)}; copy it again")
    warn(
        f"{name} has no line end after its last line, which looks whole; if the file was cut short, records are missing"
    )
