"""Names stay text: how a record's or genome's name is written in each kind of place."""

import hashlib
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from chainer_core.formats.io.source import STANDARD_INPUT

_COMPRESSED = re.compile(r"(\.(gz|bgz|bgzf|gzip|bz2|xz|zst|zstd))+\Z", re.IGNORECASE)
# A format's extension begins with a letter, so `GCF_000005845.2` keeps its version.
_EXTENSION = re.compile(r"(\.(fa|fna|fasta|gb|gbk|embl))?\.[a-z][a-z0-9]{0,6}\Z", re.IGNORECASE)
_UNSAFE_IN_PATH = re.compile(r"\A[.-]|[^\w.+-]")
_BED_HEADERS = "^#|^t(?=rack)|^b(?=rowser)"
_LONGEST_FILE_NAME = 200  # Bytes. File systems take 255, and extensions follow.


def genome_name(path: Path) -> str:
    """A file's name without its extensions."""
    if str(path) == STANDARD_INPUT:
        return "stdin"
    name = path.name.encode(errors="replace").decode()
    stem = _EXTENSION.sub("", _COMPRESSED.sub("", name)) or name or "genome"
    return "".join(letter if letter.isprintable() else "_" for letter in stem)


def genome_names(paths: Sequence[Path]) -> list[str]:
    return distinct([genome_name(Path(path)) for path in paths])


def distinct(stems: Sequence[str]) -> list[str]:
    """The names, with `_2`, `_3` and so on after each one's later uses.

    Names that differ only in case count as one, since on some disks their files would.
    """
    reserved = {stem.casefold() for stem in stems}
    names: dict[str, str] = {}
    for stem in stems:
        name, number = stem, 1
        while name.casefold() in names or (number > 1 and name.casefold() in reserved):
            number += 1
            name = f"{stem}_{number}"
        names[name.casefold()] = name
    return list(names.values())


def _percent_encoded(found: re.Match[str]) -> str:
    return "".join(f"%{byte:02X}" for byte in found[0].encode(errors="surrogatepass"))


def for_path(name: str) -> str:
    """A file name for a genome's name, different for different names.

    Letters, digits and `_.+-` stay, but for a leading `.` or `-`. The rest is percent-encoded.
    """
    safe = _UNSAFE_IN_PATH.sub(_percent_encoded, name).encode()
    if 0 < len(safe) <= _LONGEST_FILE_NAME:
        return safe.decode()
    start = safe[: _LONGEST_FILE_NAME // 2].decode(errors="ignore")
    return f"{start}%%{hashlib.sha256(safe).hexdigest()[:32]}"


def for_file(name: str) -> str:
    """As `for_path`, but keeping spaces and punctuation: no Snakemake or shell reads this one."""
    is_plain = name.isprintable() and not re.search(r"\A[.-]|[/%]", name)
    return name if is_plain and 0 < len(name.encode()) <= _LONGEST_FILE_NAME else for_path(name)


def for_table(names: Iterable[str]) -> list[str]:
    """Names for our tables. One that would read as a formula or as missing gets a leading quote."""
    starts = tuple("=+-@'\"")
    return [f"'{name}" if name.startswith(starts) or name == "." else name for name in names]


def from_table(name: str) -> str:
    """The name that `for_table` wrote."""
    return name[1:] if name.startswith("'") and for_table([name[1:]]) == [name] else name


def _words(names: Iterable[str], unsafe: str) -> list[str]:
    """Encode white space, control characters, what `unsafe` matches, and what looks encoded."""
    pattern = re.compile(rf"[\s\x00-\x1f\x7f]|%(?=[0-9A-F]{{2}})|{unsafe}")
    return [pattern.sub(_percent_encoded, name) for name in names]


def for_word(names: Iterable[str]) -> list[str]:
    """Record names for PAF, MAF and chain files, where a name is a word that starts no comment."""
    return _words(names, "^#")


def for_gfa(genome: str, records: Iterable[str]) -> list[str]:
    """Path names, `genome#record`. GFA has printable ASCII alone, and reads `+,` as a list."""
    (own,) = _words([genome], "^[*=]|[#,]|[^!-~]")
    return [f"{own}#{record}" for record in _words(records, ",|[^!-~]")]


def for_vcf(names: Iterable[str]) -> list[str]:
    """Record names for VCF, whose header has commas, brackets and quotes as its syntax."""
    return _words(names, r'^[#*=]|[,<>"\[\]\\]')


def for_vcf_value(names: Iterable[str]) -> list[str]:
    """Record names for VCF's INFO and sample columns."""
    return _words(names, r"[:;=,]|^\.$")


def for_label(names: Iterable[str], unsafe: str = "") -> list[str]:
    """Genome names kept distinct, with `_` for control characters and the class `unsafe`."""
    pattern = re.compile(rf"[\x00-\x1f\x7f-\x9f{unsafe}]")
    names = list(names)
    taken, labels = set(names), []
    for name in names:
        if (label := pattern.sub("_", name)) != name:
            while label in taken:
                label += "_"
            taken.add(label)
        labels.append(label)
    return labels


def for_bed(names: Iterable[str]) -> list[str]:
    """Record names for BED, where three words start a line that is no interval."""
    return _words(names, _BED_HEADERS)


def for_inner_word(names: Iterable[str]) -> list[str]:
    """Names that start no line, and must equal a FASTA file's: the contigs of an AGP."""
    pattern = re.compile(r"[\s\x00-\x1f\x7f]")
    return [pattern.sub(_percent_encoded, name) for name in names]


def for_gff_seqid(names: Iterable[str]) -> list[str]:
    """Record names for the first column of GFF3, which bedtools reads as it does BED's.

    The specification would encode most punctuation, but gffread and bedtools decode nothing.
    """
    return _words(names, f"{_BED_HEADERS}|^>")


def for_gff_value(names: Iterable[str]) -> list[str]:
    """Names for the attributes of GFF3."""
    return _words(names, "[;=&,%]")
