"""Records: load and ground-motion signals, read from the files that users have."""

from pathlib import Path

from spectral.errors import InputError
from spectral.model.case import Case


def read_records(case: Case, folder: Path) -> tuple[Case, list[str], list[str]]:
    """`case` with the file of every signal read, a summary line for each, and warnings.

    Files are found from `folder`. The faults of all of them are raised together.
    """
    records, summaries = {}, []
    warnings: list[str] = []
    faults: list[str] = []
    for index, load in enumerate(case.loads):
        if load.signal is None or load.signal.file is None or load.signal.record is not None:
            continue
        from spectral.io.records.loading import load_record  # most cases need no reader

        key = f"loads[{index + 1}].signal"
        try:
            has_unit = case.load_has_unit(index)
            records[index], summary, found = load_record(load, load.signal, Path(folder), has_unit)
        except InputError as error:
            faults += [f"{key}: {fault}" for fault in error.faults]
        else:
            summaries.append(summary)
            warnings += [f"{key}: {warning}" for warning in found]
    if faults:
        raise InputError(*faults)
    return case.with_records(records) if records else case, summaries, warnings
