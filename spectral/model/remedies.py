"""What to write in place of a key or keyword that is no slip, but names something else.

The nearest spelling of such a word is another piece of physics, so it gets advice and no guess.
"""

from collections.abc import Collection

from spectral.model.catalogue import nearest_sizes
from spectral.model.faults import folded, suggest

#: By a choice that tells which list is meant: words that users try there, and the advice for them.
_REMEDIES: dict[str, dict[str, str]] = {
    "rectangle": {
        "z zed triangle ellipse hexagon": "There is no such shape. Leave shape out, and give A, J, "
        "Iy and Iz, with Iyz unless y and z are the principal axes",
        "l": 'An L is an "angle"',
        "t": 'A T is a "tee"',
        "square rectangular rect": 'A solid one is a "rectangle", and a hollow one a "box"',
        "round circular pipe": 'A solid one is a "circle", and a hollow one a "tube"',
    },
    "Iz": {
        "Izy Ixy Ixz": "Local x runs along the member, so the product of inertia is Iyz = ∫yz dA",
        "name profile catalogue catalog size": 'Name a rolled section as designation = "IPE 300"',
        "Iw Iomega Gamma warping_constant": "The warping constant is Cw, or ECw by stiffness",
        "warping": "Give Cw or ECw here, and warping = true in the member",
        "shear_centre shear_center": "The member's axis is the shear centre. Give the centroid's "
        "place from it, as mass_offset",
        "I Ix Ixx Iyy Izz EI EIx": "Local x runs along the member. Iz or EIz governs bending in "
        "local x–y, as in a plane frame, Iy or EIy bending in x–z, and J or GJ twist",
        "Ip": "J is the torsion constant, which equals the polar moment only in a round section",
        "angle roll beta orientation": 'Turn a shape with rotation = "90 deg", or give its member '
        "an orientation",
        "radius": "Give the diameter, which is twice the radius",
        "weight": "A section by stiffness takes its mass in kg/m: the weight divided by gravity",
    },
    "density": {
        "g": "The shear modulus is G. A material takes no gravity",
        "damping damping_ratio zeta": "Give a loss_factor, which is twice the damping ratio at "
        "resonance, or rayleigh = { alpha, beta }. A ratio for every mode goes under [damping]",
        "weight unit_weight specific_weight weight_density": "Give the density in kg/m³: the "
        "weight of a cubic metre divided by gravity",
    },
    "ratio": {
        "alpha beta": "Write rayleigh = { alpha = ..., beta = ... }",
        "zeta damping_ratio modal": "The damping ratio of every mode is ratio",
        "loss_factor eta structural": "A loss_factor belongs to a material, a spring, a bush or a "
        "foundation. It damps a resonance as a ratio of half its size does",
    },
    "inertia": {"weight": "Give the mass in kg: the weight divided by gravity"},
    "through": {
        "radius centre center arc curvature angle": "An arc is given by a third point on it, "
        "between its nodes: through = [x, y]",
        "preload prestress pretension tension compression": "Give axial_force, which is positive "
        "in tension, or name a load case as an analysis's preload",
        "offset eccentricity rigid_zone": "Give offsets, a vector from each node to its end",
        "foundation foundations bed winkler": "A foundation is an entry under [[foundations]], "
        "which names its member",
        "Cw ECw stiffness_matrix": "It belongs to the member's section",
    },
    "timoshenko": {
        "love mindlin-herrmann": "That is a theory of stretching: give it under the key rod",
        "vlasov": "For Vlasov's torsion, set warping = true beside a theory of bending",
    },
    "strains": {
        "damping loss_factor": "Give the member a material that has only its loss_factor or "
        "rayleigh, or put a dashpot under a field with [[foundations]]",
    },
    "warp": {"warping bimoment": 'The field is "warp", and the force on it is the bimoment'},
    "rz": {
        "warp warping lateral": "Only the six dofs can be named here. A member keeps warp with "
        "its twist, and lateral with its stretch",
    },
    "stiffness": {
        "damping_ratio zeta": "damping is a dashpot's constant: 2ζ√(km) for a damping ratio ζ",
    },
    "half_sine": {
        "sin sinusoid cosine harmonic": "For the steady response to a sine, use a "
        '"frequency_response". A "sine" starts from rest, a "half_sine" is a single pulse, and a '
        '"tone_burst" is a sine under a window',
        "sweep chirp sine_sweep": 'A "swept_sine" takes frequencies = [start, stop] and a duration',
        "pulse": 'A "hann" or a "half_sine" has a duration, and an "impulse" has none',
    },
    "held": {
        "angle slope rotation inclination": "Give the turned x axis as a direction, such as "
        'x = ["=cos(slope)", "=sin(slope)"]',
    },
    "preload": {
        "prestress pretension initial_stress": "Name a load case as the preload",
    },
    "pinned": {
        "free": "A free node has no entry under [supports]",
        "roller guided sliding": 'List the dofs that it holds, such as ["uy"]. On a slope, write '
        '{ held = ["uy"], x = [0.8, 0.6] }',
    },
}


def advise(word: str, choices: Collection[str]) -> str:
    """A sentence to follow "unknown ...", for a key or keyword of the case file."""
    for telling, remedies in _REMEDIES.items():
        for words, remedy in remedies.items() if telling in choices else ():
            if folded(word) in map(folded, words.split()):
                return f". {remedy}"
    if "rectangle" in choices and nearest_sizes(word):
        return f'. For a rolled section, write designation = "{word}" in place of shape'
    return suggest(word, choices, most=len(choices))
