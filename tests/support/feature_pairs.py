"""Crossing features: seeded sets of them that hold every pair, and what comes of running one.

A feature is a small edit of a base case's plain tables. Nothing here knows the kind of structure.
"""

import warnings
from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass
from itertools import combinations

import numpy as np

import spectral as sp


@dataclass(frozen=True)
class Feature:
    """An `edit` of the tables, in place. Two features of one `slot` are alternatives.

    A refusal names the feature if it holds one of its `words`.
    """

    name: str
    slot: str
    edit: Callable[[dict], object]
    words: tuple[str, ...] = ()

    def __repr__(self):
        return self.name

    def is_named_in(self, message):
        return any(word in message for word in self.words or (self.name,))


def pairs(features):
    """Every pair of features that are not alternatives, each in the order of the list."""
    return [(a, b) for a, b in combinations(features, 2) if a.slot != b.slot]


def covering_sets(features, seed, apart=(), most=None):
    """Sets of at most `most` features which together hold every pair, by a greedy search.

    `apart` has the pairs of names that no set may hold. A set keeps the order of `features`.
    """
    random = np.random.default_rng(seed)
    slots = np.array([feature.slot for feature in features])
    numbers = {feature.name: number for number, feature in enumerate(features)}
    allowed = slots[:, None] != slots
    for first, second in apart:
        allowed[numbers[first], numbers[second]] = allowed[numbers[second], numbers[first]] = False
    wanted, sets = allowed.copy(), []
    while wanted.any():
        chosen = list(random.choice(np.argwhere(wanted)))
        while len(chosen) != most:
            gain = wanted[chosen].sum(axis=0) * allowed[chosen].all(axis=0)
            if not gain.any():
                break
            chosen.append(random.choice(np.flatnonzero(gain == gain.max())))
        wanted[np.ix_(chosen, chosen)] = False
        sets.append(tuple(features[number] for number in sorted(chosen)))
    return sets


def built(base, features):
    """A copy of the `base` tables with each feature's edit."""
    tables = deepcopy(base)
    for feature in features:
        feature.edit(tables)
    return tables


def run(tables, kind, **keys):
    """The `Result` of one analysis, which keeps its warnings. A refusal is a `SpectralError`.

    Any other warning, such as NumPy's, is raised.
    """
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", sp.SpectralWarning)
        case = sp.Case(**tables | {"analyses": {"it": {"type": kind} | keys}})
        try:
            return sp.run(case, threads=1)["it"]
        except sp.SpectralError as error:
            if str(error).startswith("unexpected"):  # a crash, which `run` has only worded
                raise error.__cause__ from None
            raise


def refusal(tables, kind, **keys):
    """The message with which an analysis is refused, or "" if it runs."""
    try:
        run(tables, kind, **keys)
    except sp.SpectralError as error:
        return str(error)
    return ""


def fewest(features, fails):
    """A part of `features` for which `fails(part)` still holds, and from which none can go."""
    kept = list(features)
    for feature in features:
        if fails(rest := [each for each in kept if each is not feature]):
            kept = rest
    return tuple(kept)
