"""A cell condensed to its faces, and its Bloch waves at any complex s."""

import numpy as np
import pytest
from periodic_cells import beam_cell, beam_phase, chain_cell, mead_cosh

from spectral import Case
from spectral.assembly.frame.meshing import Layout, mesh_frame
from spectral.assembly.loading import Loading
from spectral.assembly.output_operator import OutputOperator
from spectral.assembly.periodic.cell import Cell, CellResponse
from spectral.assembly.periodic.pairing import pair_coordinates
from spectral.assembly.periodic.waves import bloch_waves, turned_round
from spectral.context import Context

S = np.array([300j, 1.2e4j, 5e4j, 40 + 9e3j, 2e3 + 0j, 3e3 - 2e4j])


def cell_of(tables):
    case = Case(**tables)
    mesh = mesh_frame(case, Layout())
    return Cell(mesh, pair_coordinates(case, mesh), Context())


def waves_of(tables, s):
    solution = CellResponse(cell_of(tables))(s, 1e-12, Context())
    return bloch_waves(solution.scattering, solution.error)


def test_pinned_spans_follow_meads_closed_form():
    multiplier = waves_of(beam_cell(pinned=True), S).multiplier[:, 0]
    assert (multiplier + 1 / multiplier) / 2 == pytest.approx(mead_cosh(S), rel=1e-11)
    assert (abs(multiplier) < 1 + 1e-12).all()


def test_a_uniform_beams_waves_go_forward_even_at_the_clamped_cells_poles():
    s = 1j * (np.array([0.3, 4.730040744862704, 7.853204624095838]) / beam_phase(1j).real) ** 2
    found, x = waves_of(beam_cell(), s), beam_phase(s)
    expected = np.exp(-np.outer(x, [1j, 1]))
    assert found.multiplier == pytest.approx(expected, rel=1e-10)
    assert (abs(found.multiplier - expected) < found.error + 1e-14).all()


def test_a_multiplier_keeps_its_digits_far_inside_a_gap():
    s = np.array([30j, 300j, 5 + 100j])
    found = waves_of(chain_cell([1.0] * 40, [1.0] * 40), s).multiplier[:, 0]
    expected = 40 * np.arccosh(1 + s * s / 2).real
    assert expected.max() > 400
    assert -np.log(abs(found)) == pytest.approx(expected, rel=1e-13)


def test_a_loaded_cell_between_endless_ones_has_the_chains_receptance():
    cell, s = cell_of(chain_cell([2.0, 2.0], [50.0, 50.0])), np.array([3j, 1 + 4j, 20j])
    loading = Loading(cell.mesh, 1)
    loading.nodal[0, cell.mesh.node_dofs[1, 0]] = 1
    readings = OutputOperator(loading)
    readings.add_dof(cell.mesh.node_dofs[1, 0])
    found = CellResponse(cell, readings)(s, 1e-12, Context())
    sides = (bloch_waves(each) for each in (turned_round(found.scattering), found.scattering))
    reflection = np.hstack([(w.leaving / w.entering)[:, 0] for w in sides])[:, :, None]
    entering = np.linalg.solve(
        np.eye(2) - reflection * found.scattering, reflection * found.emitted
    )
    receptance = (found.from_loads + found.from_waves @ entering)[:, 0, 0]
    assert receptance == pytest.approx(1 / (s * np.sqrt(4 * s * s + 400 + 1e-30j)), rel=1e-12)
