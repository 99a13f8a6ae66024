"""Arithmetic on parameters. The text is parsed into a tree and never run as Python."""

import ast
import math
import re
from collections.abc import Callable
from enum import Flag, auto
from functools import lru_cache
from typing import NamedTuple

from spectral.model import limits
from spectral.model.unit_names import Unit

FUNCTIONS = {"sqrt": math.sqrt, "sin": math.sin, "cos": math.cos}
RESERVED = ("pi", *FUNCTIONS)
NAME = re.compile(r"(?<![\w.])[^\W\d]\w*")
# Bare numbers by which a user converts: π and 2π to three digits, and gravity or its inverse.
PI_ROUNDING = 1e-3
GRAVITIES = ((9.7, 10.0), (0.101, 0.103))
GRAMMAR = "numbers, parameters, + - * / **, brackets, pi, sqrt, sin and cos"


class Origin(Flag):
    """Flags for what an expression was computed from, by which `cycles.py` finds a wrong 2π."""

    NONE = 0
    PI = auto()
    REVOLUTIONS = auto()  # a speed written in rpm or the like
    ROOT = auto()  # a root that may be a rate, as √(k/m) is, with no bare factor since
    QUOTIENT = auto()
    HERTZ_RATIO = auto()  # Hz over a bare number, which may be in Hz too
    RADIANS_TIMES_PI = auto()


class Amount(NamedTuple):
    """A number in SI, with what can be told of its unit.

    A bare number may stand for any SI value, so `unit` is `certain` only if no bare number entered.
    `gram` marks a lone "g", which was read as a gram but may have meant gravity. `pi` is the power
    of π among its factors. `has_gravity` says that one of them is a bare number near 9.81, or near
    its inverse.
    """

    value: float
    unit: Unit = Unit()
    certain: bool = False
    gram: bool = False
    pi: float = 0
    has_gravity: bool = False
    origin: Origin = Origin.NONE


def bare(number: float) -> Amount:
    """A number with no unit, marked if it is one that converts between units."""
    pi = _is_one_of(number, math.pi, math.tau)
    has_gravity = any(low <= number <= high for low, high in GRAVITIES)
    holds_pi = pi or _is_one_of(number, math.tau**2, 1 / math.tau, 1 / math.pi)
    return Amount(
        number, pi=pi, has_gravity=has_gravity, origin=Origin.PI if holds_pi else Origin.NONE
    )


def _is_one_of(number: float, *constants: float) -> bool:
    return any(abs(number / constant - 1) < PI_ROUNDING for constant in constants)


def evaluate(text: str, look_up: Callable[[str], Amount]) -> Amount:
    """The value of an expression such as "=2 * span". Faults are ValueErrors."""
    tree, names = _parse(text)
    try:
        return _Evaluator(names, look_up).amount(tree)
    except ZeroDivisionError:
        raise ValueError(f'"{text}" divides by zero') from None
    except OverflowError:
        raise ValueError(f'"{text}" gives a number that is too large') from None
    except RecursionError:
        raise ValueError("the expression, or its chain of parameters, is too deep") from None
    except SyntaxError:
        raise ValueError(f'"{text}" may hold only {GRAMMAR}') from None


@lru_cache(maxsize=4096)
def _parse(text: str) -> tuple[ast.expr, list[str]]:
    """The tree, and the names that its v0, v1, … stand for: `lambda` is a fair parameter."""
    if len(text) > limits.EXPRESSION_LENGTH:
        raise ValueError(f"an expression has at most {limits.EXPRESSION_LENGTH} characters")
    body = " ".join(text.strip()[1:].replace("−", "-").split())
    if "^" in body:
        raise ValueError(f'"{text}": write ** for a power')
    names = NAME.findall(body)
    body = NAME.sub(lambda name: f"v{names.index(name[0])}", body)
    try:
        if re.search(r"[^\deEv.+*/() _-]", body):
            raise SyntaxError
        return ast.parse(body, mode="eval").body, names
    except (SyntaxError, RecursionError, MemoryError):
        raise ValueError(
            f'"{text}" is not arithmetic on {GRAMMAR}. A value with a unit goes in [parameters]'
        ) from None


class _Evaluator(NamedTuple):
    """Evaluates a parsed expression. `names` are the parameters that v0, v1, … stand for."""

    names: list[str]
    look_up: Callable[[str], Amount]

    def amount(self, node: ast.expr) -> Amount:
        match node:
            case ast.Constant(value=int() | float() as number):
                result = bare(float(number))
            case ast.Name():
                name = self.name(node)
                result = bare(math.pi) if name == "pi" else self.look_up(name)
            case ast.UnaryOp(op=ast.UAdd() | ast.USub() as sign, operand=operand):
                result = self.amount(operand)
                if isinstance(sign, ast.USub):
                    result = result._replace(value=-result.value)
            case ast.BinOp(left=left, op=operator, right=right):
                result = _combine(self.amount(left), operator, self.amount(right))
            case ast.Call(func=ast.Name() as function, args=[argument], keywords=[]):
                result = _call(self.name(function), self.amount(argument))
            case _:
                raise SyntaxError
        if not math.isfinite(result.value):
            raise OverflowError
        return result

    def name(self, node: ast.Name) -> str:
        if not re.fullmatch(r"v\d+", node.id):
            raise SyntaxError
        return self.names[int(node.id[1:])]


def _combine(left: Amount, operator: ast.operator, right: Amount) -> Amount:
    match operator:
        case ast.Add():
            return _sum(left, right)
        case ast.Sub():
            return _sum(left, right._replace(value=-right.value))
        case ast.Mult():
            return _product(left.value * right.value, left, right, 1)
        case ast.Div():
            if left.unit.angle and left.unit.time == -1 and right == bare(60.0):
                raise ValueError("rpm is converted to SI already, so leave out the division by 60")
            return _product(left.value / right.value, left, right, -1)
        case ast.Pow():
            return _power(left, right.value)
    raise SyntaxError


def _product(value: float, left: Amount, right: Amount, power: int) -> Amount:
    """`value`, which is `left` times `right` to the `power`, with its unit."""
    unit, pi = left.unit * right.unit**power, left.pi + power * right.pi
    if pi * unit.angle < 0:  # the user converts from radians, so it must not be done twice
        unit, pi = unit * Unit(angle=-unit.angle), 0
    certain, gram = left.certain and right.certain, left.gram or right.gram
    origin = left.origin | right.origin
    if not certain:  # a bare factor may hold the 2π, as a handbook's coefficients do
        origin &= ~Origin.ROOT
    if power < 0:
        origin |= Origin.QUOTIENT
    if power < 0 and left.unit.hertz and right.unit == Unit():
        origin |= Origin.HERTZ_RATIO
    if power > 0 and (_converts_again(left, right) or _converts_again(right, left)):
        origin |= Origin.RADIANS_TIMES_PI
    return Amount(value, unit, certain, gram, pi, left.has_gravity or right.has_gravity, origin)


def _converts_again(rate: Amount, factor: Amount) -> bool:
    """Whether a `rate` in rad/s is multiplied by a `factor` that would turn Hz or rpm into that."""
    converts = factor.pi > 0 and _is_one_of(factor.value, math.pi, math.tau, math.pi / 30)
    return converts and rate.unit == Unit(time=-1, angle=1)


def _sum(left: Amount, right: Amount) -> Amount:
    if left.certain and right.certain and left.unit.dimension != right.unit.dimension:
        raise ValueError("the expression adds values of different dimensions")
    if left.unit.angle != right.unit.angle and (left.unit.time or right.unit.time):
        raise ValueError("the expression adds rad/s or rpm to Hz or to a bare number")
    known = max(left, right, key=lambda each: (each.unit != Unit(), each.certain))
    certain = known.certain and known.unit != Unit()
    gram, has_gravity = left.gram or right.gram, left.has_gravity or right.has_gravity
    origin = left.origin | right.origin
    return Amount(left.value + right.value, known.unit, certain, gram, 0, has_gravity, origin)


def _power(base: Amount, exponent: float) -> Amount:
    if abs(exponent) > limits.EXPONENT:
        raise ValueError(f"an exponent is at most {limits.EXPONENT}, not {exponent:g}")
    if base.value < 0 and not exponent.is_integer():
        raise ValueError(f"the expression takes a root of the negative number {base.value:g}")
    unit, origin = base.unit**exponent, base.origin
    is_rate = unit.dimension == (0, 0, -1) if base.certain else Origin.QUOTIENT in origin
    if exponent == 0.5 and is_rate:
        origin |= Origin.ROOT
    return base._replace(
        value=base.value**exponent, unit=unit, pi=base.pi * exponent, origin=origin
    )


def _call(name: str, argument: Amount) -> Amount:
    if name not in FUNCTIONS:
        raise ValueError(f'unknown function "{name}": there are sqrt, sin and cos')
    if name == "sqrt":
        return _power(argument, 0.5)
    if argument.certain and any(argument.unit.dimension):
        raise ValueError(f"{name} takes an angle or a pure number")
    return Amount(FUNCTIONS[name](argument.value), certain=True)
