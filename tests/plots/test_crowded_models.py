"""Long rows of springs stay apart in the drawing of a model, and a part is enlarged."""

import numpy as np
import pytest
from shown_models import track

import spectral


def springs(axes):
    """The least and the greatest x (spring, 2) of each coil."""
    line = next(line for line in axes.lines if vars(line).get("legend_text") == "spring")
    x = line.get_xdata()
    coils = x.reshape(np.isnan(x).sum(), -1)
    return np.stack([np.nanmin(coils, axis=1), np.nanmax(coils, axis=1)], axis=1)


@pytest.mark.parametrize("sleepers", [20, 100])
def test_no_spring_reaches_the_next(sleepers):
    for axes in spectral.plot_model(spectral.Case(**track(sleepers))).axes:
        ballast = springs(axes)[1::2]
        assert len(ballast) == sleepers
        assert (ballast[1:, 0] > ballast[:-1, 1]).all()


@pytest.mark.parametrize("rails", [1, 2])
def test_a_few_bays_round_the_load_are_enlarged(rails):
    whole, detail = spectral.plot_model(spectral.Case(**track(100, rails))).axes
    load = next(line for line in detail.lines if vars(line).get("legend_text") == "load")
    left, right = detail.get_xlim()
    assert left < load.get_xdata()[1] < right < left + 10 * 0.6
    assert np.ptp(whole.dataLim.intervalx) > 50


def test_a_short_track_needs_no_second_panel():
    assert len(spectral.plot_model(spectral.Case(**track(10))).axes) == 1
