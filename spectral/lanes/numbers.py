"""Numba types for vectors of real numbers, complex numbers and truth values, with operators."""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, models, register_model, type_callable

from spectral.lanes.layout import LANES

# In annotations: a value of one of the types below, which exist only inside compiled code.
Lanes: TypeAlias = Any
# In code generation: LLVM vectors for the real and the imaginary part (None for a real number).
Parts: TypeAlias = tuple[Any, Any]

VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_LAYOUT = {
    "real": VECTOR,
    "complex": ir.LiteralStructType([VECTOR, VECTOR]),
    "mask": ir.VectorType(ir.IntType(1), LANES),
}
_FUSE = ("contract",)


class LaneType(types.Type):  # type: ignore[misc]
    """One number for each lane."""

    def __init__(self, kind: str) -> None:
        self.kind = kind
        super().__init__(f"{kind}x{LANES}")


@register_model(LaneType)
class _LaneModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, lane_type: LaneType) -> None:
        super().__init__(manager, lane_type, _LAYOUT[lane_type.kind])


REAL, COMPLEX, MASK = LaneType("real"), LaneType("complex"), LaneType("mask")


def widest(*operands: Any) -> LaneType:
    """The type of a result, which is complex if any operand is."""
    is_complex = (kind == COMPLEX or isinstance(kind, types.Complex) for kind in operands)
    return COMPLEX if any(is_complex) else REAL


def constant(value: float) -> Any:
    """An LLVM vector with `value` in every lane."""
    return ir.Constant(VECTOR, [value] * LANES)


def _broadcast(builder: Any, scalar: Any) -> Any:
    first = builder.insert_element(ir.Constant(VECTOR, None), scalar, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))


def parts_of(context: Any, builder: Any, kind: Any, value: Any) -> Parts:
    """Any operand, scalar or not, as vectors."""
    if kind == COMPLEX:
        return builder.extract_value(value, 0), builder.extract_value(value, 1)
    if isinstance(kind, LaneType):
        return value, None
    if isinstance(kind, types.Complex):
        real, imag = (_broadcast(builder, builder.extract_value(value, i)) for i in (0, 1))
        return real, imag
    return _broadcast(builder, context.cast(builder, value, kind, types.float64)), None


def generate(emit: Callable[..., Parts]) -> Callable[..., Any]:
    """Turn `emit(builder, *parts) -> parts` into a Numba code generator."""

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pairs = zip(signature.args, arguments, strict=True)
        real, imag = emit(builder, *(parts_of(context, builder, *pair) for pair in pairs))
        return value_of(builder, signature.return_type, (real, imag))

    return lower


def value_of(builder: Any, kind: LaneType, parts: Parts) -> Any:
    """The inverse of `parts_of`."""
    if kind != COMPLEX:
        return parts[0]
    pair = builder.insert_value(_LAYOUT["complex"](None), parts[0], 0)
    return builder.insert_value(pair, constant(0.0) if parts[1] is None else parts[1], 1)


def negate(builder: Any, a: Parts) -> Parts:
    """Emit −a."""
    return builder.fneg(a[0]), None if a[1] is None else builder.fneg(a[1])


def _plus(builder: Any, a: Any, b: Any) -> Any:
    if a is None or b is None:
        return b if a is None else a
    return builder.fadd(a, b, flags=_FUSE)


def _times(builder: Any, a: Any, b: Any) -> Any:
    return None if a is None or b is None else builder.fmul(a, b, flags=_FUSE)


def multiply_add(builder: Any, a: Parts, b: Parts, c: Parts = (None, None)) -> Parts:
    """Emit a·b + c, in an order that fuses every product with a sum."""
    real = _plus(builder, _times(builder, a[0], b[0]), c[0])
    if a[1] is not None and b[1] is not None:
        real = builder.fsub(real, _times(builder, a[1], b[1]), flags=_FUSE)
    imag = _plus(builder, _times(builder, a[0], b[1]), c[1])
    return real, _plus(builder, _times(builder, a[1], b[0]), imag)


def _add(builder: Any, a: Parts, b: Parts) -> Parts:
    return _plus(builder, a[0], b[0]), _plus(builder, a[1], b[1])


def _subtract(builder: Any, a: Parts, b: Parts) -> Parts:
    return _add(builder, a, negate(builder, b))


def _divide(builder: Any, a: Parts, b: Parts) -> Parts:
    if b[1] is None:
        return builder.fdiv(a[0], b[0]), None if a[1] is None else builder.fdiv(a[1], b[0])
    square = _plus(builder, _times(builder, b[0], b[0]), _times(builder, b[1], b[1]))
    product = multiply_add(builder, a, (b[0], builder.fneg(b[1])))
    return multiply_add(builder, product, (builder.fdiv(constant(1.0), square), None))


def _overload(symbols: list[Any], emit: Callable[..., Parts], result: Any = None) -> None:
    def typer(a: Any, b: Any) -> Any:
        numbers = all(isinstance(kind, LaneType | types.Number) for kind in (a, b))
        if numbers and (isinstance(a, LaneType) or isinstance(b, LaneType)):
            return result or widest(a, b)
        return None

    for symbol in symbols:
        type_callable(symbol)(lambda context: typer)
        for pair in ((LaneType, LaneType), (LaneType, types.Number), (types.Number, LaneType)):
            lower_builtin(symbol, *pair)(generate(emit))


def _compare(relation: str) -> Callable[..., Parts]:
    return lambda builder, a, b: (builder.fcmp_ordered(relation, a[0], b[0]), None)


_overload([operator.add, operator.iadd], _add)
_overload([operator.sub, operator.isub], _subtract)
_overload([operator.mul, operator.imul], multiply_add)
_overload([operator.truediv], _divide)
_overload([operator.lt], _compare("<"), MASK)
_overload([operator.gt], _compare(">"), MASK)
_overload([operator.and_], lambda builder, a, b: (builder.and_(a[0], b[0]), None), MASK)
type_callable(operator.neg)(lambda context: lambda a: a if isinstance(a, LaneType) else None)
lower_builtin(operator.neg, LaneType)(generate(negate))
