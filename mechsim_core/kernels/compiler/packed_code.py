"""LLVM's instructions for the operations in ``algebra/packed``. It fits them to any processor's registers."""

from collections.abc import Callable, Iterable
from functools import cache, partial
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils, registry
from numba.core.typing import templates
from numba.extending import lower_builtin, models, register_model

WIDTH = 4  # of the usual register; eight lanes are no quicker on series this short
_DOUBLE, _INDEX, _LANE = ir.DoubleType(), ir.IntType(64), ir.IntType(32)
_VECTOR, _MASK = ir.VectorType(_DOUBLE, WIDTH), ir.VectorType(ir.IntType(1), WIDTH)
_ZEROS, _FUSED = ir.Constant(_VECTOR, None), ("contract", "nsz")


class _PackedType(types.Type):
    pass


@register_model(_PackedType)
class _InRegister(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _PackedType) -> None:
        super().__init__(manager, kind, _VECTOR)


def _spread(code: Any, value: Any) -> Any:
    first = code.insert_element(ir.Constant(ir.VectorType(value.type, WIDTH), None), value, _LANE(0))
    return _pick(code, first, [0] * WIDTH)


def _load(code: Any, vector: Any, at: Any) -> Any:
    return _load_where(code, code.gep(vector.data, [at]), ir.Constant(_MASK, [1, 1, 1, 0]))


def _store(code: Any, vector: Any, at: Any, packed: Any) -> None:
    three = _pick(code, packed, range(3))
    code.store(three, code.bitcast(code.gep(vector.data, [at]), three.type.as_pointer()), align=8)


def _total(code: Any, packed: Any) -> Any:
    x, y, z = (code.extract_element(packed, _LANE(lane)) for lane in range(3))
    return code.fadd(code.fadd(x, y), z)


def _convolve(code: Any, first: Any, row: Any, second: Any, other: Any, low: Any, k: Any, is_slope: bool) -> Any:
    rising, falling = _row(code, first, row), code.gep(_row(code, second, other), [code.sub(k, _INDEX(WIDTH - 1))])
    forward, backward = range(WIDTH), range(WIDTH)[::-1]
    sums = cgutils.alloca_once_value(code, _ZEROS)
    with cgutils.for_range_slice(code, low, k, _INDEX(WIDTH)) as (j, _):
        orders = code.add(_spread(code, code.trunc(j, _LANE)), _lane_numbers(forward))
        turned = code.add(_spread(code, code.trunc(j, _LANE)), _lane_numbers(backward))
        end = _spread(code, code.trunc(k, _LANE))
        left = _load_where(code, code.gep(rising, [j]), code.icmp_signed("<", orders, end))
        right = _load_where(code, code.gep(falling, [code.neg(j)]), code.icmp_signed("<", turned, end))
        if is_slope:
            left = code.fmul(left, code.sitofp(orders, _VECTOR))
        terms = code.fmul(left, _pick(code, right, backward), flags=_FUSED)
        code.store(code.fadd(code.load(sums), terms, flags=_FUSED), sums)
    halves = code.fadd(_pick(code, code.load(sums), (0, 1)), _pick(code, code.load(sums), (2, 3)))
    return code.fadd(code.extract_element(halves, _LANE(0)), code.extract_element(halves, _LANE(1)))


def _row(code: Any, table: Any, row: Any) -> Any:
    return code.gep(table.data, [code.mul(row, code.extract_value(table.shape, 1))])


def _lane_numbers(lanes: Iterable[int]) -> Any:
    numbers = list(lanes)
    return ir.Constant(ir.VectorType(_LANE, len(numbers)), numbers)


def _pick(code: Any, vector: Any, lanes: Iterable[int]) -> Any:
    return code.shuffle_vector(vector, vector, _lane_numbers(lanes))


def _load_where(code: Any, address: Any, mask: Any) -> Any:
    """Read the lanes in a mask. The others are zero, and their memory is not touched."""
    form = ir.FunctionType(_VECTOR, [address.type, _LANE, _MASK, _VECTOR])
    function = cgutils.get_or_insert_function(code.module, form, f"llvm.masked.load.v{WIDTH}f64.p0")
    return code.call(function, [address, _LANE(8), mask, _ZEROS])


_PACKED, _NUMBER, _AT = _PackedType("Packed"), types.float64, types.int64
_FLOATS, _SERIES = (types.Array(_NUMBER, dimensions, "C", readonly=True) for dimensions in (1, 2))
_CONVOLUTION = _NUMBER(_SERIES, _AT, _SERIES, _AT, _AT, _AT)
_OPERATIONS: dict[str, tuple[Any, Callable[..., Any]]] = {
    "spread": (_PACKED(_NUMBER), _spread),
    "load": (_PACKED(_FLOATS, _AT), _load),
    "store": (types.void(_NUMBER[::1], _AT, _PACKED), _store),
    "times": (_PACKED(_PACKED, _PACKED), partial(ir.IRBuilder.fmul, flags=_FUSED)),
    "plus": (_PACKED(_PACKED, _PACKED), partial(ir.IRBuilder.fadd, flags=_FUSED)),
    "minus": (_PACKED(_PACKED, _PACKED), partial(ir.IRBuilder.fsub, flags=_FUSED)),
    "total": (_NUMBER(_PACKED), _total),
    "convolve": (_CONVOLUTION, partial(_convolve, is_slope=False)),
    "convolve_slope": (_CONVOLUTION, partial(_convolve, is_slope=True)),
}


@cache
def function_type(name: str) -> Any:
    """Return one of the operations as Numba knows it."""
    signature, write = _OPERATIONS[name]

    class Template(templates.ConcreteTemplate):
        key, cases = f"packed.{name}", [signature]

    @lower_builtin(Template.key, *signature.args)
    def lower(context: Any, code: Any, _: Any, given: Any) -> Any:
        values = (
            context.make_array(kind)(context, code, value) if isinstance(kind, types.Array) else value
            for kind, value in zip(signature.args, given, strict=True)
        )
        return write(code, *values) or context.get_dummy_value()

    registry.cpu_target.target_context.refresh()
    return types.Function(Template)
