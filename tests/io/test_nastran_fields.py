"""The forms in which Nastran bulk data may be written, and its faults."""

from pathlib import Path

import pytest
from written_decks import STEEL, load, write

import spectral
from spectral import InputError

pytestmark = [
    pytest.mark.filterwarnings("error::spectral.SpectralWarning"),
    pytest.mark.usefixtures("in_own_folder"),
]
REST = f"{STEEL}\nCBAR,1,1,1,2,0.,1.,0.\nSPC1,1,123456,1\n"
GRIDS = "GRID,1\nGRID,2,,2.,0.,-.001\n"
BAR = "PBAR,1,1,.01,2.-5,1.-5,3.-5\n,\n,.8,.7\n"
WHOLE = GRIDS + BAR + REST


def fixed(*fields, width=8):
    return fields[0].ljust(8) + "".join(field.rjust(width) for field in fields[1:])


SMALL = fixed("PBAR", "1", "1", ".01", "2.-5", "1.E-5", "3.0D-5", "", "")
LARGE = [
    fixed("PBAR*", "1", "1", "1.0000000000D-02", "2.0000000000E-05", width=16) + "*A",
    fixed("*A", "1.-5", "3.-5", width=16),
]


@pytest.mark.parametrize(
    "bar",
    [
        f"{SMALL}\n+\n{fixed('', '.8', '.7')}",
        f"{SMALL}+P1\n{'+P1':72}+P2\n{fixed('+P2', '.8', '.7')}",
        f"{fixed('+P2', '.8', '.7')}\n{SMALL}+P1\nPARAM,POST,0\n{'+P1':72}+P2",
        f"{SMALL}\n+A\n$ a remark\n\n{fixed('+B', '.8', '.7')}  $ more",
        "\n".join([*LARGE, "*", "*", fixed("*", ".8", ".7", width=16)]),
        "\n".join([*LARGE, "*", fixed("+", ".8", ".7")]),
        "pbar\t1\t1\t.01\t2.-5\t1.-5\t3.-5\n+\t0.\n\t.8\t.7",
        "PBAR,1,1,.01,2.-5,1.-5,3.-5,,,+A\n+A,,,,,,,,,+B\n+B,.8,.7",
        "PBAR,1,1,.01,2.-5,1.-5,3.-5,,,,,,,,,,,.8,.7",
        "PBAR*,1,1,.01,2.-5\n*,1.-5,3.-5\n*,\n*,\n*,.8,.7",
    ],
)
def test_every_form_of_a_card_reads_alike(bar):
    section = load(GRIDS + REST + bar).as_given()["sections"]["prop_1"]
    shear = {"shear_coefficient_y": 0.8, "shear_coefficient_z": 0.7}
    assert section == {"A": 0.01, "Iz": 2e-5, "Iy": 1e-5, "J": 3e-5} | shear


def test_replication():
    grids = "GRID,1,,0.,1.5\n=,*1,=,*(.25),==\n=(2)\n"
    case = load(grids + BAR + REST + "CBAR,2,1,2,3,0.,1.,0.\n=,*(1),=,*1,*1,==")
    assert case.nodes == {str(n + 1): (n / 4, 1.5, 0) for n in range(4)}
    assert [member.nodes for member in case.members] == [("1", "2"), ("2", "3"), ("3", "4")]


def test_includes_are_found_beside_the_file_that_names_them():
    Path("Parts").mkdir()
    Path("Parts/outer.blk").write_text("include 'Bar.blk'\n" + GRIDS)
    Path("Parts/Bar.blk").write_bytes(BAR.replace("\n", "\r\n").encode("utf-16"))
    assert load("INCLUDE 'Parts\\\n   outer.blk'\n" + REST) == load(WHOLE)


def test_an_include_loop_is_named():
    Path("a.blk").write_text("INCLUDE 'b.blk'")
    Path("b.blk").write_text("\nINCLUDE 'a.blk'")
    with pytest.raises(InputError, match=r"b.blk, line 2: .* loop: deck.bdf → a.blk → b.blk → a"):
        load(WHOLE + "INCLUDE 'a.blk'")


def test_a_missing_program_before_cend_is_only_warned_of():
    with pytest.warns(spectral.SpectralWarning, match="alter.v9"):
        load(WHOLE + "EIGRL,1,,,2", "SOL 103\nINCLUDE 'alter.v9'\nCEND\nSPC=1\nMETHOD=1")


def test_unknown_cards_are_refused_by_name_and_count_unless_skipped():
    more = "CQUAD4,7,1,1,2,3,4\nCQUAD4,8,1,1,2,3,4\nGENEL,9\nPSHELL,1\nPLOTEL,3,1,2"
    more += "\nDEQATN  1       F(A,B)  =A      *B"
    with pytest.raises(InputError) as refusal:
        load(WHOLE + more)
    assert "line 9: CQUAD4 (2 in all)" in refusal.value.faults[0]
    assert "line 11: GENEL (1 in all)" in refusal.value.faults[1]
    assert "PLOTEL" not in str(refusal.value)
    with pytest.warns(spectral.SpectralWarning, match=r"CQUAD4 \(2\), GENEL \(1\) skipped"):
        load(WHOLE + more, skip=["cquad4", "GENEL"])


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ("SPC1,1,3,1,THRU,99999999", "line 9: SPC1 1: the range 1 THRU 99999999 is too large"),
        ("GRID,2,,5.", "GRID 2: has the same number as deck.bdf, line 2"),
        ("GRID,3,,1.,x", 'GRID 3: a coordinate must be a number, not "X"'),
        ("GRID,3,,nan", "must be a number"),
        ("GRID    3       0       1.0 2.0", "8 columns wide"),
        ("GRID,3,7", "GRID 3: names the coordinate system 7"),
        ("GRID,3,7\nCORD2R,7,8,,,,,,1.\n,1.\nCORD2R,8,7,,,,,,1.\n,1.", "in terms of itself"),
        ("CBAR,2,1,1,9,0.,1.,0.", "CBAR 2: GB names GRID 9"),
        ("CBAR,2,5,1,2,0.,1.,0.", "no such PBAR or PBARL"),
        ("CBAR,2,1,1,2", "orientation vector is zero"),
        ("CBAR,2,1,1,2,0.,1.,0.\n,\n,7.", 'field 2 of continuation 2 holds "7."'),
        ("CBAR,2,2,1,2,0.,1.,0.\nPBARL,2,1,,DBOX\n,1.", 'the shape "DBOX" is not read'),
        ("CBAR,2,2,1,2,0.,1.,0.\nPBARL,2,1,,TUBE\n,1.,2.", "make no TUBE"),
        ("CBEAM,2,2,1,2,0.,1.,0.\nPBEAM,2,1,1.,1.,1.\n,\n,,,.5", "shear relief"),
        ("CBEAM,2,2,1,2,0.,1.\n,\n,8,9\nPBEAM,2,1,1.,1.,1.\n,\n,,,,,,,2.", "points of warping"),
        ("CELAS2,2,-5.,2,1", "CELAS2 2: K is -5"),
        ("CBUSH,2,2,2\nPBUSH,2,K,1.", "needs a CID"),
        ("CONM2,2,2,,1.\n,1.,5.,1.", r"line 9: CONM2 2: as masses\[1\].inertia"),
        ("RBE3,2,,2,123456,1.,123,1", "do not determine"),
        ("PARAM,CK1,2.", "scales the structure"),
        ("SPC1,2,3,2", "select among the SPC sets 1 and 2"),
        ("+LOST,1.\nPARAM,A,1,,,,,,,+B\n+C,1.", "no card ends with"),
        ("BEGIN SUPER=3", "superelements"),
        ("INCLUDE 'gone.blk'", "line 9: INCLUDE: gone.blk: no such file"),
    ],
)
def test_faults_name_their_line_and_card(more, message):
    with pytest.raises(InputError, match=message):
        load(WHOLE + more)


@pytest.mark.parametrize("command", ["K2PP = A", "K2GG = A", "NSM = 3", "SPC = 8", "MPC = 8"])
def test_case_control_that_cannot_be_met_is_refused(command):
    with pytest.raises(InputError, match=f"line 4: .*{command[:3]}"):
        spectral.load(write(WHOLE, f"SOL 103\nCEND\nSPC = 1\n{command}"))
