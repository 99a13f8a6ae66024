"""A deck's loads and requests, `[import]` in a case, and `spectral import`."""

import random
import warnings
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from written_decks import RHO, STEEL, E, deflections, load, subdyn, write

import spectral
from spectral import InputError, SpectralWarning
from spectral.cli.app import invoke

pytestmark = [
    pytest.mark.filterwarnings("error::spectral.SpectralWarning"),
    pytest.mark.usefixtures("in_own_folder"),
]
L, EI, MASS = 4.0, E * 2e-6, RHO * 0.01
# A pinned beam of two bars in a plane. Set 7 is half of its Euler load.
BEAM = f"""GRDSET,,,,,,,345
GRID,1
GRID,2,,2.
GRID,3,,4.
{STEEL}
PBAR,1,1,.01,2.-6
CBAR,1,1,1,2,0.,1.,0.
CBAR,2,1,2,3,0.,1.,0.
SPC1,1,2,1,THRU,1
SPC,2,1,1,0.,3,2
SPCADD,3,1,2
SPC1,4,126,1
EIGRL,9,,,2
FORCE,5,2,,100.,0.,-1.
GRAV,6,,10.,0.,-1.
FORCE1,7,3,{np.pi**2 * EI / L**2 / 2!r},3,1
LOAD,8,2.,3.,5,-.5,6
PLOAD1,10,1,FYE,FR,0.,0.,1.,-30.
PLOAD1,10,2,FY,LE,0.,-30.,2.,0.
PLOAD1,11,2,FY,FR,0.,-100.
SPCD,12,3,2,.02
RFORCE,13,1,,5.,0.,0.,1.
"""
POINT, WEIGHT = -100 * L**3 / 48 / EI, -5 * 10 * MASS * L**4 / 384 / EI
FIRST = np.pi / 2 / L**2 * np.sqrt(EI / MASS)
IMPORT = '[import]\nfile = "deck.bdf"\nunits = ["m", "N"]\n'
MODES = "SOL 103\nCEND\nTITLE = A beam\nSPC = 3\nMETHOD = 9"


def with_import(text, bulk=BEAM, control=MODES):
    write(bulk, control)
    Path("case.toml").write_text(IMPORT + text)
    return "case.toml"


def test_static_subcases_and_their_combinations():
    subcases = "".join(f"SUBCASE {n}\n LOAD = {n}\n" for n in (5, 6, 8, 10, 11, 12))
    case = load(BEAM, f"SOL 101\nCEND\nSPC = 3\n{subcases}SUBCOM 20\n SUBSEQ = 2.,\n -1.")
    expected = [POINT, WEIGHT, 6 * POINT - WEIGHT, -30 * L**4 / 120 / EI, POINT, 0.01]
    assert_allclose(deflections(case)["2"][:, 1], [*expected, 2 * POINT - 0.01], rtol=1e-9)


def test_enforced_values_of_the_spc_set_are_in_every_load_case():
    bulk = BEAM.replace("0.,3,2", "0.,3,2,.04")
    case = load(bulk, "SOL 101\nCEND\nSPC=3\nSUBC 1\nSUBC 2\nLOAD=5\nSUBC 3\nLOAD=12")
    assert_allclose(deflections(case)["2"][:, 1], [0.02, 0.02 + POINT, 0.01], rtol=1e-9)


@pytest.mark.parametrize(
    "control",
    [
        "SOL SEMODES\nCEND\nSPC=3\nSUBCASE 1\nLOAD=7\nSUBCASE 2\nSTATSUB(PRELOAD)=1\nMETH=9",
        "SOL 13,0\nCEND\nSPC=3\nSUBCASE 1\nLOAD=7\nSUBCASE 2\nSUBCASE 3\nMETHOD=9",
    ],
)
def test_preloaded_modes(control):
    found = spectral.run(load(BEAM, control), analyses=["modes"])["modes"].frequency
    assert_allclose(found, FIRST * np.sqrt([1 - 1 / 2, 16 * (1 - 1 / 8)]), rtol=1e-8)


def test_buckling():
    case = load(BEAM, "SOL 105\nCEND\nSPC=3\nSUBCASE 1\nLOAD=7\nSUBCASE 2\nMETHOD=9")
    assert_allclose(spectral.run(case)["buckling"]["load_factor"], [2, 8], rtol=1e-8)


@pytest.mark.parametrize(
    ("card", "keys"),
    [
        ("EIGRL,1,,50.", {"below": 50}),
        ("EIGR,1,GIV,,,,4", {"count": 4}),
        ("EIGR,1,INV,0.,80.,2", {"below": 80}),
        ("EIGR,1,AHOU,,,,100000", {"count": 20}),
    ],
)
def test_mode_requests(card, keys):
    case = load(BEAM + card, MODES.replace("9", "1"))
    assert case.as_given()["analyses"] == {"modes": {"type": "modes"} | keys}


@pytest.mark.parametrize(
    ("subcase", "reason"),
    [
        ("LOAD=13", "RFORCE 13: this kind of load"),
        ("LOAD=5\nTEMP(LOAD)=1", "TEMPERATURE"),
        ("LOAD=5\nSPC=4", "subcase = 2"),
        ("ANALYSIS=DFREQ", "not DFREQ"),
    ],
)
def test_a_subcase_that_is_left_out_is_named(subcase, reason):
    control = f"SOL 101\nCEND\nSPC=3\nSUBCASE 1\nLOAD=6\nSUBCASE 2\n{subcase}"
    with pytest.warns(SpectralWarning, match=f"subcase 2 is left out: .*{reason}"):
        assert load(BEAM, control).analyses["static"].load_cases == ("6",)


def test_constraints_are_chosen_by_subcase_or_outright():
    control = "SOL 103\nCEND\nMETHOD=9\nSUBCASE 1\nSPC=3\nSUBCASE 2\nSPC=4"
    with pytest.warns(SpectralWarning, match="subcase 1 is left out"):
        assert load(BEAM, control, subcase=2).supports == {"1": "clamped"}
    assert load(BEAM, control, spc=4).supports == {"1": "clamped"}
    with pytest.warns(SpectralWarning, match="selects no SPC set"):
        assert not load(BEAM, "SOL 103\nCEND\nMETHOD=9").supports
    control = "SOL 200\nCEND\nSUBCASE 1\nSPC=3\nLOAD=5\nSUBCASE 2\nSPC=4\nMETHOD=9"
    with pytest.warns(SpectralWarning, match="subcase 2 are applied, and those of 1 differ"):
        assert spectral.load(with_import("", control=control)).supports == {"1": "clamped"}


def test_damping_is_carried_or_warned_of():
    bulk = BEAM.replace(STEEL, STEEL + ",,,.03") + "PARAM,G,.01\nPARAM,ALPHA2,1.-4"
    case = load(bulk, MODES)
    assert (case.materials["mat_1"].loss_factor, case.damping.rayleigh.beta) == (0.04, 1e-4)
    text = '[analyses.a]\ntype = "damped_modes"\ncount = 1'
    with pytest.warns(SpectralWarning, match="SDAMPING is not carried over"):
        spectral.load(with_import(text, control=MODES + "\nSDAMP = 1"))


def test_units_are_stated_given_or_assumed():
    with pytest.warns(SpectralWarning, match="m and N were assumed"):
        spectral.load(write(BEAM, MODES))
    Path("case.toml").write_text('[import]\nfile = "deck.bdf"')
    with pytest.raises(InputError, match=r"import\.units: is missing"):
        spectral.load("case.toml")
    write("PARAM,UNITSYS,MN-MM\nGRID,1,,5.\nCONM2,1,1,,3.\nCELAS2,2,7.,1,1")
    case = spectral.load("case.toml")
    assert (case.nodes["1"][0], case.masses[0].mass, case.springs[0].stiffness) == (0.005, 3, 7)
    with pytest.warns(SpectralWarning, match="UNITSYS is MN-MM"):
        spectral.load("deck.bdf", units=["mm", "N"])


def test_a_case_adds_to_a_deck_and_its_archive_needs_the_deck_no_more():
    text = """
[parameters]
rho = 8000
[materials.mat_1]
density = "=rho"
[supports]
3 = ["ux"]
[[probes]]
name = "middle"
node = 2
dof = "uy"
[analyses.sag]
type = "static"
load_cases = ["6"]
[analyses.swept]
type = "modes"
count = 1
sweep = { rho = [8000, 2000] }
"""
    first = spectral.run(with_import(text), output="out.h5")
    Path("deck.bdf").unlink()
    again = spectral.run("out.h5")
    assert list(again) == ["sag", "swept"]
    for results in (first, again):
        assert_allclose(results["swept"].frequency[:, 0], [FIRST, 2 * FIRST], rtol=1e-9)
        assert_allclose(results["sag"]["response"], [[WEIGHT]], rtol=1e-9)
    assert set(spectral.load("out.h5").supports["3"]) == {"ux", "uy"}


def test_python_adds_its_own_tables_to_an_import():
    deck = spectral.Import(Path(write(BEAM, MODES)), units=("m", "N"), spc=3)
    case = spectral.load(
        deck,
        parameters={"rho": 2000},
        materials={"mat_1": spectral.Material(density="=rho")},
        analyses={"a": spectral.Modes(count=1, sweep={"rho": [8000, 2000]})},
    )
    Path("deck.bdf").unlink()
    assert_allclose(spectral.run(case)["a"].frequency[:, 0], [FIRST, 2 * FIRST], rtol=1e-9)
    with pytest.raises(InputError, match="load an Import"):
        spectral.Case(**{"import": deck})


def test_new_dimensions_take_the_place_of_what_the_deck_made_of_the_old():
    bulk = BEAM.replace("PBAR,1,1,.01,2.-6", "PBARL,1,1,,I\n,.2,.1,.05,.01,.01,.02")
    deck = spectral.Import(write(bulk, MODES), units=("m", "N"))
    with pytest.warns(SpectralWarning, match="prop_1 takes A, Iy, Iz and J from its new shape"):
        case = spectral.load(deck, sections={"prop_1": {"shape": "circle", "diameter": 0.1}})
    assert_allclose(spectral.section_properties(case.sections["prop_1"])["A"], np.pi / 400)


def test_a_material_that_the_deck_has_worked_into_a_section_is_not_changed_in_silence():
    bulk = BEAM.replace("CBAR", "CBEAM").replace(
        "PBAR,1,1,.01,2.-6", "PBEAML,1,1,,T\n,.1,.1,.01,.01"
    )
    deck = spectral.Import(write(bulk, MODES), units=("m", "N"))
    spectral.load(deck, materials={"mat_1": {"loss_factor": 0.1}})
    with pytest.warns(SpectralWarning, match=r"mat_1.E does not reach \[sections\].*PBEAML 1"):
        spectral.load(deck, materials={"mat_1": {"E": 1e11}})


def test_a_lower_bound_passes_over_the_rigid_motions_of_a_free_structure():
    bulk = "\n".join(line for line in BEAM.split("\n")[1:8]) + "\nEIGRL,1,.1,,3"
    assert load(bulk, "SOL 103\nCEND\nMETHOD = 1").analyses["modes"].count == 9


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[nodes]\n2 = [0, 1, 0]", "nodes.2: deck.bdf has this already"),
        ('[[masses]]\nnode = "7"\nmass = 1', r'masses\[1\].node: unknown node "7"'),
        ('[analyses.a]\ntype = "static"\nload_cases = ["13"]', "RFORCE 13"),
        ("spcs = 3", "import.spcs: unknown key"),
        ("spc = 77", "no SPC set 77"),
        ('interface = "fixed"', "no use for a Nastran deck"),
    ],
)
def test_faults_of_a_case_that_imports(text, message):
    with pytest.raises(InputError, match=f"case.toml: .*{message}"):
        spectral.load(with_import(text))


def test_the_command_writes_the_same_case_and_overwrites_nothing(capsys):
    command = ["import", write(BEAM, MODES + "\nECHO = NONE", "beam.dat"), "--units", "m,N"]
    assert invoke(command) == 0
    assert "no torsional inertia" in capsys.readouterr().out
    assert spectral.load("beam.toml") == spectral.load("beam.dat", units=["m", "N"])
    assert "\n2 = [2, 0, 0]\n" in Path("beam.toml").read_text()
    assert invoke(command) == 0
    Path("beam.toml").write_text("edited")
    assert invoke(command) == 2
    assert Path("beam.toml").read_text() == "edited"
    assert invoke([*command, "--force", "-o", "beam.dat"]) == 2
    assert invoke([*command, "--force"]) == 0
    assert invoke(["run", "beam.toml", "--no-plots"]) == 0
    assert invoke(["run", "beam.dat", "-o", "beam.dat"]) == 2
    assert invoke([*command[:3], "N,m"]) == 2


EVERY_CARD = """CORD2C,5,,0.,0.,1.,1.,1.,2.\n,1.,0.,0.\nGRID,4,5,1.,20.,1.,5\nGRID,5,,1.,1.,1.
CBEAM,3,3,3,4,0.,1.,0.,GGO\n,5,,.01,0.,0.,0.,.02\nCBEAM,4,4,2,4,1\nPBEAML,4,1,,CHAN\n,.1,.2,.01,.01
PBEAM,3,1,.01,2.-5,1.-5,1.-6,3.-5,2.\n,NO,1.,.0095\n,.8,.8,,,.1\n,.01,0.,,,0.,.02
CTUBE,5,5,1,4\nPTUBE,5,1,.1,.01\nCONM2,6,4,5,3.,.1\n,2.,.1,2.,0.,0.,3.\nCELAS2,7,5.,4,1,2,2,.1
CBUSH,8,8,4,5,1\n,.3\nPBUSH,8,K,1.,2.,3.,4.,5.,6.\n,,M,1.\nRBE3,9,,5,123,1.,123,1,3\n,4
RBE2,10,2,12,4\nRBAR,11,1,5,123456,,,45\nMPC,1,4,3,1.,5,6,2.\nCMASS2,12,1.,77
"""
JACKET = subdyn(
    ["1 0 0 0 1 0 0 0 0", "2 0 0 4 3 0 1 0 5", "3 2 0 4 1 0 0 0 0", "4 2 0 4 1 0 0 0 0"],
    ["1 1 2 1 1 1c 0", "2 2 3 1 1 1r 30", "3 1 3 1 1 2 0", "4 3 4 1 1 5 1", "5 1 4 1 1 3 0"],
    ['1 1 1 1 1 1 1 ""'],
    interface=["3 1 1 1 1 1 1 1"],
    rectangular=["1 2e11 8e10 8000 0.2 0.1 0.01"],
    cables=["1 1e6 2 100"],
    rigid=["1 5"],
    springs=["1 " + "1 0 0 0 0 0 1 0 0 0 0 1 0 0 0 1 0 0 1 0 1"],
    cosines=["1 0 1 0 0 0 1 1 0 0"],
    masses=["3 5 1 1 1 0 0 0 0 0 1"],
)
JUNK = ["", "0", "-1", "1", "2", "3", "0.", "-1.", "1.+40", "1.-300", "X", "THRU", "=", "*1", "+"]


def damaged(text, separator, chance):
    """The text with a few of its fields or lines changed, lost or repeated."""
    lines = text.split("\n")
    for _ in range(chance.randint(1, 2)):
        row, kind = chance.randrange(len(lines)), chance.random()
        words = lines[row].split(separator)
        column = chance.randrange(len(words))
        words[column : column + chance.choice([0, 1, 1, 1, 9])] = [chance.choice(JUNK)]
        changed = [separator.join(words)] if kind < 0.8 else [lines[row]] * chance.choice([0, 2])
        lines[row : row + 1] = changed
    return "\n".join(lines)


@pytest.mark.parametrize("kind", ["Nastran", "SubDyn"])
def test_damaged_decks_are_read_or_refused_with_their_place(kind):
    control = "SOL 105\nCEND\nSPC=3\nMPC=1\nSUBCASE 1\nLOAD=8\nSUBCASE 2\nMETHOD=9\nBEGIN BULK\n"
    bulk = BEAM.replace("GRDSET,,,,,,,345\n", "") + EVERY_CARD
    text, separator = (control + bulk, ",") if kind == "Nastran" else (JACKET, " ")
    chance, refused = random.Random(18), 0
    for trial in range(60):
        Path("deck.dat").write_text(damaged(text, separator, chance) if trial else text)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", SpectralWarning)
            try:
                spectral.load("deck.dat")
            except InputError as error:
                assert trial
                assert "deck.dat" in str(error)
                refused += 1
    assert 10 < refused < 55
