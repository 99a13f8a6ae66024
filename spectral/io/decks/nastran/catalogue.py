"""Which cards are read, and which are passed over. Any other is refused."""

from collections import Counter
from collections.abc import Collection, Iterable

from spectral.errors import InputError
from spectral.io.decks.deck import Deck
from spectral.io.decks.nastran.card import Card, words
from spectral.model.faults import first_few, listed

#: Static loads that are not read. A load case that has one is refused, and the structure is not.
OTHER_LOADS = words("""
    ACCEL ACCEL1 RFORCE RFORCE1 PLOAD PLOAD2 PLOAD4 PLOADX1 PLOADB3 LSEQ DAREA
""")

_READ = words("""
    GRID GRDSET SPOINT CORD1R CORD1C CORD1S CORD2R CORD2C CORD2S PARAM MAT1 CBAR CBEAM BAROR
    BEAMOR PBAR PBARL PBEAM PBEAML CROD CONROD CTUBE PROD PTUBE CONM1 CONM2 CMASS1 CMASS2 CMASS3
    CMASS4 PMASS CELAS1 CELAS2 CELAS3 CELAS4 PELAS CDAMP1 CDAMP2 CDAMP3 CDAMP4 PDAMP CVISC PVISC
    CBUSH PBUSH DMIG RBE1 RBE2 RBE3 RBAR RBAR1 RROD MPC MPCADD SPC SPC1 SPCADD SPCD FORCE FORCE1
    FORCE2 MOMENT MOMENT1 MOMENT2 GRAV PLOAD1 SLOAD LOAD EIGR EIGRL EIGB
""")

_PASSED = {
    "output and solver settings": """PLOTEL SET1 SET2 SET3 USET USET1 DEFUSET SEQGP SEQEP DTI DMI
        MDLPRM CBARAO MONPNT1 MONPNT2 MONPNT3 MONDSP1 ECHOON ECHOOFF NLPARM NLPCI TSTEPNL EIGC
        EIGP DSFACT RVDOF RVDOF1 POINT GROUP DEBUG CNGRNT PARVEC PARVEC1""",
    "reductions, as the whole model is solved": """ASET ASET1 OMIT OMIT1 BSET BSET1 CSET CSET1
        QSET QSET1 BNDFIX BNDFIX1 BNDFREE BNDFREE1 SUPORT SUPORT1 DYNRED SESET SEELT SEQSET
        SEQSET1 SEBSET SEBSET1 SECSET SECSET1 SESUP SEUSET SEUSET1 SETREE SENQSET""",
    "loads that are not carried over": """DLOAD RLOAD1 RLOAD2 TLOAD1 TLOAD2 DELAY DPHASE TIC FREQ
        FREQ1 FREQ2 FREQ3 FREQ4 FREQ5 TSTEP RANDPS RANDT1 TABLED1 TABLED2 TABLED3 TABLED4 TABRND1
        TABRNDG TABDMP1 TEMP TEMPD TEMPRB DEFORM GUST """
    + " ".join(OTHER_LOADS),
    "properties that no line element uses": """PSHELL PCOMP PCOMPG PSOLID PSHEAR MAT2 MAT3 MAT4
        MAT5 MAT8 MAT9 MATT4 TABLEM1 TABLEM2 TABLEM3 TABLEM4 TABLES1""",
    "aerodynamics and optimisation": """AERO AEROS AEFACT AESTAT AESURF AELIST AELINK AECOMP
        CAERO1 CAERO2 CAERO3 CAERO4 CAERO5 PAERO1 PAERO2 PAERO3 PAERO4 PAERO5 SPLINE1 SPLINE2
        SPLINE3 SPLINE4 SPLINE5 MKAERO1 MKAERO2 FLFACT FLUTTER TRIM DIVERG DESVAR DCONSTR DCONADD
        DRESP1 DRESP2 DEQATN DTABLE DOPTPRM DSCREEN DLINK""",
}
# Only an optimisation takes a property from these, in the place of the card's own.
_DESIGNED = ["DVPREL1", "DVPREL2", "DVMREL1", "DVMREL2", "DVCREL1", "DVCREL2", "DVGRID"]
# The oldest decks have two of these elements on a card, the second from this field on.
_PAIRED, _SECOND = words("CROD CTUBE CVISC CELAS3 CELAS4 CDAMP3 CDAMP4 CMASS3 CMASS4"), 4
_MOST_NAMED = 30


def sorted_cards(
    deck: Deck, cards: Iterable[Card], skip: Collection[str], optimises: bool
) -> dict[str, list[Card]]:
    """The cards by name, without those to `skip`. All that are not understood are refused."""
    found: dict[str, list[Card]] = {}
    for card in cards:
        found.setdefault(card.name, []).append(card)
    for name in found.keys() & _PAIRED:
        found[name] = [element for card in found[name] for element in _elements(card)]
    counts = Counter({name: len(some) for name, some in found.items()})
    if skipped := [name for name in found if name in skip]:
        deck.warn("import_left_out", f"{_counted(skipped, counts)} skipped, as asked.")
    found = {name: some for name, some in found.items() if name not in skip}
    unknown = [name for name in found if name not in _READ]
    for reason, names in _PASSED.items():
        harmless = names.split() + _DESIGNED * ("DESVAR" in names and not optimises)
        if passed := [name for name in unknown if name in harmless]:
            deck.note(f"Passed over, as {reason}: {_counted(passed, counts)}.")
            unknown = [name for name in unknown if name not in passed]
    if unknown:
        raise InputError(
            *(
                f"{found[name][0].line.fault(name)} ({counts[name]:,} in all) is not read, and "
                "may carry stiffness, mass or a constraint"
                for name in unknown[:_MOST_NAMED]
            ),
            f"{deck.name}: only line elements, springs, masses and rigid elements are read. To do "
            f"without {listed(first_few(unknown, _MOST_NAMED))}, list them under skip",
        )
    return found


def _elements(card: Card) -> list[Card]:
    """A card for each of the one or two elements that a card has."""
    if not card.text(_SECOND).strip("0."):
        return [card]
    halves = (card.fields[:_SECOND], card.fields[_SECOND:])
    return [Card(card.name, fields, card.line) for fields in halves]


def _counted(names: list[str], counts: Counter[str]) -> str:
    return ", ".join(f"{name} ({counts[name]:,})" for name in names)
