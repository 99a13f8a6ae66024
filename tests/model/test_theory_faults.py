"""A newcomer's mistakes with arcs, foundations, warping, matrices and own theories."""

import numpy as np
import pytest
import tomli_w
from theory_cases import (
    MASS,
    SPACE,
    STIFFNESS,
    THIN_WALLED,
    WITHOUT_DOFS,
    bed,
    matrices,
    member,
    own,
    probe,
    with_entry,
)
from valid_cases import BEAM, changed

from spectral import Case, InputError
from spectral.cli.app import invoke

WARPS = SPACE | member(warping=True)
ROUND = {"sections.bar": {"shape": "circle", "diameter": 0.1}}
FIELD = {"analyses": {"f": {"type": "field", "frequencies": [1]}}}
CURVATURE = {"rz'": 1}
# A field that is coupled both to a displacement and to a slope has no sign in a reversed member.
TWO_WAYS = own(
    fields=["ux", "q"],
    strains=[{"ux'": 1, "q": 1}, {"q'": 1}, {"ux": 1, "q": 1}],
    stiffness=np.eye(3).tolist(),
) | {
    "nodes.far": [3, 0],
    "members": [{"nodes": [end, "tip"], "theory": "mine"} for end in ("root", "far")],
}

MISTAKES = [
    (TWO_WAYS, 'members[2] ("far-tip")', "the other way round"),
    (member(through=[1, 0]), ".through", "not its centre"),
    (member(through=[3, 1e-5]), ".through", "collinear"),
    (member(through=[2, 0]), ".through", 'is at node "tip"'),
    (member(through=[1, 1]) | {"nodes.tip": [0, 0]}, ".nodes", "ring of two arcs"),
    (member(through=[0, 0]) | {"nodes.tip": [0, 0]}, ".nodes", "same place"),
    (member(through=[1, 1, 0]), ".through", "2 coordinates"),
    (member(through=[1, "1 kg"]), ".through[2]", "a length"),
    (member(through=[1, 1], axial_force=5), ".axial_force", "not offered in an arc"),
    (member(radius=2), ".radius", "through = "),
    (member(tension=2), ".tension", "axial_force"),
    (member(foundation=2), ".foundation", "[[foundations]]"),
    (member(added_mass="3 kg"), ".added_mass", "kg/m"),
    (member(axial_force="3 MPa"), ".axial_force", "a force"),
    (member(theory="love"), ".theory", "the key rod"),
    (member(theory="vlasov"), ".theory", "warping = true"),
    (member(rod="love") | {"materials.steel": {"E": 2e11, "density": 1}}, ".rod", "Poisson"),
    (WARPS | {"sections.bar": THIN_WALLED}, "bar.Cw", "is missing"),
    ({"sections.bar.Cw": "3 cm^4"}, "bar.Cw", "m^6"),
    ({"sections.bar.Iw": 1}, "bar.Iw", "is Cw"),
    ({"dofs": ["uy", "warp"]}, "dofs[2]", "keeps warp with its twist"),
    ({"supports.root": ["uy", "warp"]}, "supports.root", "warping = true"),
    (WARPS | {"supports.root": ["warping"]}, "root[1]", 'The field is "warp"'),
    (probe(quantity="bimoment"), ".quantity", "warping = true"),
    (member(warping=True) | probe(quantity="bimoment"), ".quantity", "cannot twist"),
    (WARPS | ROUND | {"loads.0.dof": "warp"}, "loads[1].dof", "does not warp"),
    (matrices(with_entry(STIFFNESS, 0, 1, 5e5, False)), "stiffness_matrix", "row 1, column 2"),
    (matrices(with_entry(STIFFNESS, 3, 4, 9e4)), "stiffness_matrix", "rows 4 and 5"),
    (matrices(with_entry(STIFFNESS, 3, 3, "20 kN")), "stiffness_matrix", "row 4, column 4"),
    (matrices(np.eye(4)), "stiffness_matrix", "6 × 6"),
    (matrices(mass=with_entry(MASS, 0, 0, "3 kg")), "mass_matrix", "kg/m"),
    (matrices(mass=-MASS), "mass_matrix", "at least 0"),
    (matrices() | WARPS, "bar.ECw", "is missing"),
    (bed(member="bem"), "foundations[1].member", '"beam"'),
    (bed(dof="uz"), "foundations[1].dof", "local uy"),
    (bed(stiffness="1 MN/m"), "foundations[1].stiffness", "N/m^2"),
    (bed(shear="1 Pa"), "foundations[1].shear", "a force (N)"),
    (
        {"foundations": [{"member": "beam", "dof": "uy", "shear": 1, "loss_factor": 0.1}]},
        ".loss_factor",
        "multiplies the stiffness",
    ),
    (own(strains=[{"uy''": 1}, CURVATURE]), "mine.strains", "second derivative"),
    (own(strains=[{"uy": 1}, CURVATURE]), "mine.strains", "nothing resists uy'"),
    (own(strains=[{"vy'": 1}, CURVATURE]), "mine.strains", 'unknown field "vy"'),
    (own(stiffness=[[1]]), "mine.stiffness", "2 strains"),
    (own(stiffness=[[1, 2], [2, 1]]), "mine.stiffness", "semi-definite"),
    (own(mass=[[1, 2], [0, 1]]), "mine.mass", "symmetric"),
    (own(damping=[[1]]), "mine.damping", "loss_factor"),
    (own() | member(section="bar"), ".section", "all its own"),
    (own() | probe(quantity="force", dof="ux"), ".dof", "has no field ux"),
    (own(**WITHOUT_DOFS) | FIELD, "analyses.f", "dofs alone"),
]


@pytest.mark.parametrize("command", ["check", "run"])
@pytest.mark.parametrize(("changes", "place", "cause"), MISTAKES)
def test_a_mistake_is_named_with_its_place(command, changes, place, cause, tmp_path, capsys):
    path = tmp_path / "case.toml"
    tables = changed(BEAM, changes)
    for key, matrix in tables["sections"]["bar"].items():
        if isinstance(matrix, np.ndarray):
            tables["sections"]["bar"][key] = matrix.tolist()
    path.write_text(tomli_w.dumps(tables), "utf-8")
    assert invoke([command, str(path)]) == 2
    said = " ".join(capsys.readouterr().err.split())
    assert cause in said.partition(f"{place}: ")[2]
    assert "Traceback" not in said


def test_an_arc_that_is_at_fault_brings_no_second_error_about_its_warping():
    arc = SPACE | member(through=[1, 0, 0], warping=True) | probe(quantity="bimoment")
    with pytest.raises(InputError, match="collinear") as raised:
        Case(**changed(BEAM, arc))
    assert len(str(raised.value).splitlines()) == 1
