"""What an archive holds, and how it is read. docs/reference/archive.md gives the layout."""

import zlib
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from spectral.analyses.doubts.review import Review
from spectral.errors import InputError, SpectralError
from spectral.io.archive_file import ArchiveFile
from spectral.io.case_file import parse_case
from spectral.io.replace import cause_of
from spectral.model import Case, Record
from spectral.output import Output
from spectral.version import __version__

FORMAT = "spectral"
FORMAT_VERSION = 1
CASE_GROUP = "case"
SIGNATURE = b"\x89HDF\r\n\x1a\n"
# A dataset of more bytes than this stays on disk until it is used.
LAZY_BYTES = 8 * 2**20


@dataclass
class Source:
    """All that a run starts from: the case's text, and its records by load number from 0.

    `toml` is the text, or a function that writes it on demand. For a case built in Python that can
    take longer than solving, and only an archive or a worker needs it.
    `notes` say what was read from each record's file, and `warnings` what is in doubt about the
    case. Those that it accepts are in `accepted`. `files` are those of a deck that it imported.
    """

    name: str
    title: str
    toml: str | Callable[[], str]
    records: dict[int, Record] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    accepted: list[str] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)

    @cached_property
    def text(self) -> str:
        """The case as TOML."""
        return self.toml() if callable(self.toml) else self.toml

    @cached_property
    def case(self) -> Case:
        """The validated case, with its records in place."""
        case = parse_case(self.text, self.name)
        return case.with_records(self.records) if self.records else case

    @cached_property
    def review(self) -> Review:
        """The checks of the case's model, and of its analyses."""
        return Review(self.case)


@dataclass
class Archive:
    """A run's source, with each analysis's output or else its error.

    `file` is where the large arrays lie, if they were left on the disk.
    """

    source: Source
    outputs: dict[str, Output] = field(default_factory=dict)
    failures: dict[str, SpectralError] = field(default_factory=dict)
    version: str = __version__
    file: ArchiveFile | None = None


def is_archive(path: Path) -> bool:
    """Whether a file is meant as an archive, by its ending or its first bytes."""
    if path.suffix.lower() in (".h5", ".hdf5"):
        return True
    try:
        if not path.is_file():  # reading from a pipe would use up its first bytes
            return False
        with path.open("rb") as file:
            return file.read(len(SIGNATURE)) == SIGNATURE
    except OSError:
        return False


def read_archive(path: Path) -> Archive:
    """The contents of an archive. Large arrays stay in its `file` until they are used."""
    try:
        with path.open("rb") as start:
            signature = start.read(len(SIGNATURE))
    except OSError as error:
        raise InputError(f"{path}: {cause_of(error)}") from None
    if signature != SIGNATURE:
        raise InputError(f"{path} is not an archive, or is damaged: it is not an HDF5 file")
    try:
        file = ArchiveFile(path)
        try:
            _check_format(file.handle, path)
            archive = _read_contents(file)
        except BaseException:
            file.close()
            raise
        file.rest()
        return archive
    except (OSError, LookupError, RuntimeError, TypeError, ValueError, AttributeError) as error:
        raise InputError(f"{path} is damaged and cannot be read: {cause_of(error)}") from None


def _check_format(file: h5py.File, path: Path) -> None:
    attrs = dict(file.attrs)
    if str(attrs.get("format")) != FORMAT:
        raise InputError(f"{path} is an HDF5 file, but not an archive that spectral wrote")
    if attrs["format_version"] > FORMAT_VERSION:
        raise InputError(
            f"{path} is in a newer format (version {attrs['format_version']}, from spectral "
            f"{attrs.get('spectral_version', '?')}). This is spectral {__version__}, which reads "
            f"up to version {FORMAT_VERSION}: upgrade it"
        )


def _read_contents(file: ArchiveFile) -> Archive:
    root = file.handle
    archive = Archive(_read_source(root), version=str(root.attrs["spectral_version"]), file=file)
    for name in root["/"]:  # in h5py 3.11, only the group keeps the order of writing
        group = root[name]
        # Groups that a user has added have neither attribute, and are passed over.
        if "error" in group.attrs:
            archive.failures[name] = SpectralError(str(group.attrs["error"]))
        elif "type" in group.attrs:
            archive.outputs[name] = _read_output(group, file)
    return archive


def _read_source(file: h5py.File) -> Source:
    group = file[CASE_GROUP]
    records = {
        int(name.removeprefix("load_")) - 1: Record(record["time"][()], record["value"][()])
        for name, record in (group["records"].items() if "records" in group else ())
    }
    text = group["text"].asstr()[()]
    if group["text"].attrs["crc32"] != zlib.crc32(text.encode()):  # HDF5 checks numbers alone
        raise ValueError("the case's text does not match its checksum")
    return Source(
        name=str(group.attrs["name"]),
        title=str(file.attrs["title"]),
        toml=text,
        records=records,
        notes=_lines(group.attrs.get("notes", ())),
        warnings=_lines(group.attrs.get("warnings", ())),
        accepted=_lines(group.attrs.get("accepted_warnings", ())),
    )


def _read_output(group: h5py.Group, file: ArchiveFile) -> Output:
    attrs = {
        key: value.item() if isinstance(value, np.generic) else value
        for key, value in group.attrs.items()
    }
    kind, warnings = str(attrs.pop("type")), _lines(attrs.pop("warnings", ()))
    for name in _lines(attrs.pop("datasets", ())):
        if name not in group:
            raise ValueError(f"the dataset {group.name}/{name} is missing")
    accepted = _lines(attrs.pop("accepted_warnings", ()))
    output = Output(kind, attrs=attrs, warnings=warnings, accepted=accepted)
    for name in group:
        dataset = group[name]
        if isinstance(dataset, h5py.Dataset) and "units" in dataset.attrs:
            dims = (name,) if dataset.is_scale else tuple(axis.keys()[0] for axis in dataset.dims)
            output.add(name, _values(dataset, file), dims, str(dataset.attrs["units"]))
    return output


def _values(dataset: h5py.Dataset, file: ArchiveFile) -> Any:
    if h5py.check_string_dtype(dataset.dtype):
        return np.array(dataset.asstr()[()], dtype=str)
    return file.array(dataset) if dataset.nbytes > LAZY_BYTES else np.asarray(dataset[()])


def _lines(stored: Any) -> list[str]:
    return [str(line) for line in np.atleast_1d(stored)]
