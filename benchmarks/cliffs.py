"""What the models that are hard on rounding cost, beside their easy twins."""

import models
from timing import analysis, duration, in_turn, table

HEADINGS = ["Hard case", "Its time", "Easy twin", "Hard over easy"]


def cantilever(elements, **damping):
    """A slender beam of so many finite elements, with a dashpot at its tip."""
    member = {"nodes": ["root", "tip"], "section": "bar", "material": "steel", "theory": "euler"}
    return {
        "materials": {"steel": models.STEEL | damping},
        "sections": {"bar": {"shape": "rectangle", "width": 0.05, "height": 0.02}},
        "nodes": {"root": [0.0, 0.0], "tip": [2.0, 0.0]},
        "members": [member | {"elements": elements}],
        "supports": {"root": "clamped"},
        "springs": [{"node": "tip", "dof": "uy", "damping": 5.0}],
        "loads": [{"node": "tip", "dof": "uy"}],
        "probes": [{"name": "tip", "node": "tip", "dof": "uy"}],
    }


def strip_history(share):
    """A strip with one free edge, which is struck at this share of its width from that edge."""
    tables = models.strip()
    tables["plate"]["edges"][0] = "free"
    tables["loads"][0]["point"] = [0.0, share * tables["plate"]["panels"][0]["width"]]
    return models.with_analysis(tables, "time_response", duration=0.5, step=0.001)


def thick_and_thin(kind, **keys):
    """The same strip by Mindlin's theory and by Kirchhoff's, probed 1 m from its load."""
    pair = [models.with_analysis(models.strip(), kind, **keys) for _ in range(2)]
    for tables, theory in zip(pair, ("mindlin", "kirchhoff"), strict=True):
        tables["plate"]["theory"] = theory
        tables["probes"][0]["point"] = [1.0, 1.0]
    return pair


def cliffs():
    """Each pair's times on one thread."""

    def frames(count, *size):
        both = (models.building(*size), models.building(*size, loss_factor=0.02))
        return [models.with_frequencies(each, count) for each in both]

    def beams(*elements):
        return [models.with_frequencies(cantilever(each), 2000) for each in elements]

    def damped(tables):
        return models.with_analysis(tables, "damped_modes", count=10)

    tall = models.building(28, 3, 3, loss_factor=0.02)
    band = {"start": 1.0, "stop": 500.0, "count": 2000}
    pairs = [
        ("4,000 frequencies of the 20 × 5 frame, undamped", "damped", frames(4000, 20, 5)),
        ("100 of a space frame of 960 members, undamped", "damped", frames(100, 10, 5, 5)),
        ("2,000 of a member of 128 finite elements", "32 elements", beams(128, 32)),
        ("The same, of 1,024 elements", "128 elements", beams(1024, 128)),
        (
            "History of a plate, struck 0.1 % of its width from a free edge",
            "25 %",
            [strip_history(0.001), strip_history(0.25)],
        ),
        (
            "2,000 frequencies of a Mindlin strip",
            "Kirchhoff",
            thick_and_thin("frequency_response", frequencies=band),
        ),
        (
            "Its history",
            "Kirchhoff",
            thick_and_thin("time_response", duration=0.5, step=0.001),
        ),
        (
            "Ten damped modes and shapes of 2,000 finite elements",
            "1,000 elements",
            [damped(cantilever(2000)), damped(cantilever(1000))],
        ),
        (
            "The same, of a space frame of 1,120 exact members",
            "1,000 frequencies",
            [damped(tall), models.with_frequencies(tall, 1000)],
        ),
    ]
    rows = []
    for name, twin, both in pairs:
        (hard, _), (easy, _) = in_turn([analysis(each, threads=1) for each in both])
        rows.append([name, duration(hard), twin, f"{hard / easy:.1f}×"])
    return table(HEADINGS, rows)
