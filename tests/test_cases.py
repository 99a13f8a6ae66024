"""Every bundled case runs and draws, with no reservation that it does not expect."""

from pathlib import Path

import pytest

import spectral

CASES = sorted(Path(__file__).parent.parent.glob("cases/*.toml"))


@pytest.mark.filterwarnings(
    "error::spectral.SpectralWarning", "ignore:.*fixed sum:spectral.SpectralWarning"
)
@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_case_runs(path):
    results = spectral.run(path)
    assert results.case.title
    assert list(results) == list(results.case.analyses)
    for result in results.values():
        assert result.plot().axes
