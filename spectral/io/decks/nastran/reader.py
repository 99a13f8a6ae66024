"""From a Nastran deck to the tables of a case."""

from pathlib import Path

from spectral.errors import InputError
from spectral.io.decks.deck import Deck
from spectral.io.decks.nastran.bulk import Bulk
from spectral.io.decks.nastran.card import words
from spectral.io.decks.nastran.catalogue import sorted_cards
from spectral.io.decks.nastran.connectors import read_connectors
from spectral.io.decks.nastran.control import Control, Subcase, read_control
from spectral.io.decks.nastran.lines import read_sections
from spectral.io.decks.nastran.loads import Loads
from spectral.io.decks.nastran.members import Members
from spectral.io.decks.nastran.requests import read_requests
from spectral.io.decks.nastran.rigid import read_rigid_elements
from spectral.io.decks.nastran.splitting import cards_in
from spectral.io.decks.nastran.supports import Supports
from spectral.model import Import
from spectral.model.faults import first_few, listed

# Commands that add to the structure in ways that are not read.
_REFUSED_COMMANDS = words("K42GG K2PP M2PP B2PP TFL MFLUID NSM BCONTACT BCSET BGSET")
# Parameters that scale the structure's matrices, which are refused unless they are 1.
_SCALES = ("CK1", "CK3", "CM1", "CB1", "CP1")
_READ_PARAMETERS = words("""
    WTMASS COUPMASS CPBAR AUTOSPC G ALPHA1 ALPHA2 UNITSYS INREL CK2 CM2 CB2
""")
# Dofs with no stiffness are held by default, but not in NASA's releases or in these solutions.
_NONLINEAR = words("106 129 400 NLSTATIC NLTRAN")


def read_nastran(deck: Deck, path: Path, text: str, options: Import) -> None:
    """Fill the `deck` from the `text` of its main file."""
    sections = read_sections(deck, path, text)
    control, skip = read_control(sections.control), {name.upper() for name in options.skip}
    cards = sorted_cards(deck, cards_in(sections.bulk), skip, control.sol in ("200", "DESOPT"))
    subcase = _chosen_subcase(deck, control, options)
    for command in (each for each in _REFUSED_COMMANDS if each in subcase.commands):
        if command not in skip:
            cause = f"{command} adds to the structure, and is not read"
            raise subcase.commands[command][1].fault(
                f"{cause}. To do without it, list it under skip"
            )
        deck.warn("import_left_out", f"{command} skipped, as asked.")

    bulk = Bulk(deck, cards, control, options)
    deck.title = control.title
    spans = Members(bulk).spans
    read_connectors(bulk, subcase)
    read_rigid_elements(bulk)
    supports = Supports(bulk, subcase)
    if not deck.tables.keys() & {"members", "springs", "bushes", "masses", "matrices"}:
        raise InputError(f"{deck.name}: has no element that has stiffness or mass")
    others = [str(each.number) for each in control.subcases if not supports.suits(each)]
    if others and options.subcase is None:
        deck.subcase_warning = (
            f"the constraints of subcase {subcase.number} are applied, and those of "
            f"{listed(first_few(others, 5))} differ. Say which are meant, as subcase."
        )
    _read_parameters(bulk, subcase)
    loads = Loads(bulk, spans, supports)
    read_requests(bulk, supports, loads)
    supports.add_to_deck(loads.moved)
    _describe(bulk)


def _chosen_subcase(deck: Deck, control: Control, options: Import) -> Subcase:
    """The subcase whose constraints are applied.

    It is the one asked for, or else the first that has modes with no preload, or else the first.
    """
    chosen = [each for each in control.subcases if options.subcase in (None, each.number)]
    if not chosen:
        known = listed(first_few([str(each.number) for each in control.subcases], 10))
        raise InputError(f"subcase: {deck.name} has no subcase {options.subcase}, only {known}")
    if control.solution in ("buckling", "preloaded modes"):
        return chosen[0]
    modal = (each for each in chosen if "METHOD" in each.commands)
    return next((each for each in modal if not each.preload_source), chosen[0])


def _read_parameters(bulk: Bulk, subcase: Subcase) -> None:
    deck = bulk.deck
    for name in (name for name in _SCALES if bulk.parameter(name, 1.0) != 1):
        raise bulk.parameters[name].fault("scales the structure's matrices, and is not read")
    rayleigh = {"alpha": bulk.parameter("ALPHA1", 0.0), "beta": bulk.parameter("ALPHA2", 0.0)}
    if any(rayleigh.values()):
        deck.tables["damping"] = {"rayleigh": rayleigh}
    if "SDAMPING" in subcase.commands:
        deck.lost_damping.append("the modal damping of SDAMPING")
    if bulk.parameter("G", 0.0) and any("K" in each for each in deck.tables.get("matrices", ())):
        deck.lost_damping.append("PARAM G on the matrices")
    said = subcase.text("AUTOSPC")
    said = said or (bulk.parameters["AUTOSPC"].text(1) if "AUTOSPC" in bulk.parameters else "")
    by_default = not bulk.control.is_cosmic and bulk.control.sol not in _NONLINEAR
    deck.autospc = said[:1] not in "N0" if said else by_default
    if passed := [name for name in bulk.parameters if name not in (*_READ_PARAMETERS, *_SCALES)]:
        deck.note(f"Passed over, as PARAMs of output and of the solver: {', '.join(passed)}.")


def _describe(bulk: Bulk) -> None:
    """Say what the members' theory is, and which way is up if the deck's gravity tells."""
    deck, control = bulk.deck, bulk.control
    if others := list(dict.fromkeys(control.others)):
        deck.note(f"Passed over in the case control: {', '.join(first_few(others, 20))}.")
    if "DMAP alters" in others:
        deck.warn("import_left_out", "its DMAP alters are not read, and may change the model.")
    theories = {
        "CBAR": "a CBAR has no rotary inertia"
        + " and no torsional inertia" * (not control.bar_twists),
        "CBEAM": "a CBEAM has torsional inertia and no rotary inertia",
        "CROD": "a rod has no torsional inertia",
    }
    cards = {"CROD": ("CROD", "CONROD", "CTUBE")}
    if said := [text for name, text in theories.items() if bulk.cards(*cards.get(name, [name]))]:
        deck.note(f"As in Nastran, {'; '.join(said)}.")
        if not bulk.options.finite_elements:
            deck.note(
                "Members are exact and have their mass spread along them, so they differ from a "
                "coarse or lumped mesh. finite_elements gives the deck's own mesh."
            )
    weights = [
        load["gravity"] for some in deck.loads.values() for load in some if "gravity" in load
    ]
    if weights and all(not (x or y) and z < 0 for x, y, z in weights):
        deck.tables["up"] = "z"
