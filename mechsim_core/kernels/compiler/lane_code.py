"""The machine instructions for ``reading/lanes``. Importing this teaches them to Numba."""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.registry import cpu_target
from numba.core.typing.templates import AbstractTemplate, infer_global, signature
from numba.extending import lower_builtin, lower_cast, models, register_model

from ..reading import LANES

_PRIMITIVES: dict[str, Any] = {}


def function_type(name: str) -> Any:
    return _PRIMITIVES[name]


class _Register(types.Type):
    def __init__(self, name: str, held: Any, scalar: Any = ()) -> None:
        self.held, self.scalar = held, scalar
        super().__init__(name)

    def unify(self, _: Any, other: Any) -> Any:
        """A variable may start as one number for all lanes."""
        return self if isinstance(other, self.scalar) else None


@register_model(_Register)
class _RegisterModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Register) -> None:
        super().__init__(manager, kind, kind.held)


_DOUBLES, _INDEX = ir.VectorType(ir.DoubleType(), LANES), ir.IntType(32)
_LANES = _Register("Lanes", _DOUBLES, (types.Float, types.Integer))
_MASK = _Register("Mask", ir.VectorType(ir.IntType(1), LANES), types.Boolean)
_BATCH = _Register("Batch", _DOUBLES.as_pointer())
_PLACE, _BYTES = types.UniTuple(types.int64, 2), 8 * LANES


@lower_cast(types.Number, _Register)
@lower_cast(types.Boolean, _Register)
def _to_every_lane(context: Any, builder: Any, given: Any, kind: _Register, value: Any) -> Any:
    value = context.cast(builder, value, given, types.float64 if kind == _LANES else types.boolean)
    first = builder.insert_element(kind.held(ir.Undefined), value, _INDEX(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, LANES)(None))


def _fits(given: Any, wanted: Any) -> bool:
    if wanted == _PLACE:
        return isinstance(given, types.BaseTuple)
    others = wanted.scalar if isinstance(wanted, _Register) else type(wanted)
    return bool(given == wanted or isinstance(given, others))


def _define(function: Any, result: Any, takes: tuple[Any, ...], emit: Callable[..., Any]) -> None:
    """Teach Numba an operator, or a primitive by its name. ``emit`` gets LLVM's builder and the arguments."""

    class Typing(AbstractTemplate):
        key = function

        def generic(self, given: Any, _: Any) -> Any:
            is_ours = isinstance(function, str) or any(isinstance(kind, _Register) for kind in given)
            fits = is_ours and len(given) == len(takes) and all(map(_fits, given, takes))
            return signature(result, *takes) if fits else None

    if isinstance(function, str):
        _PRIMITIVES[function] = types.Function(Typing)
    else:
        infer_global(function)(Typing)
    lower_builtin(function, *takes)(lambda _, builder, __, values: emit(builder, *values))


def _method(name: str, *first: str) -> Callable[..., Any]:
    return lambda builder, *values: getattr(builder, name)(*first, *values)


def _intrinsic(name: str) -> Callable[..., Any]:
    kind, full_name = ir.FunctionType(_DOUBLES, [_DOUBLES]), f"llvm.{name}.v{LANES}f64"
    return lambda builder, x: builder.call(cgutils.get_or_insert_function(builder.module, kind, full_name), [x])


def _aligned(builder: Any, room: Any, start: Any) -> Any:
    address = builder.ptrtoint(builder.extract_value(room, _DATA), start.type)
    address = builder.and_(builder.add(address, start.type(_BYTES - 1)), start.type(-_BYTES))
    return builder.gep(builder.inttoptr(address, _BATCH.held), [start])


def _one_number(builder: Any, batch: Any, place: Any) -> Any:
    entry, lane = cgutils.unpack_tuple(builder, place)
    return builder.gep(builder.bitcast(builder.gep(batch, [entry]), ir.DoubleType().as_pointer()), [lane])


def _store(builder: Any, address: Any, value: Any) -> Any:
    builder.store(value, address)
    return cgutils.voidptr_t(None)


_DATA = 4  # the place of the numbers' address among an array's fields
_TWO, _BITS = (_LANES, _LANES), ir.IntType(LANES)
for _name, _code in {
    "add": "fadd",
    "sub": "fsub",
    "mul": "fmul",
    "truediv": "fdiv",
    "and": "and_",
    "or": "or_",
}.items():
    _kind = _LANES if _code.startswith("f") else _MASK
    for _function in (getattr(operator, f"__{_name}__"), getattr(operator, f"__i{_name}__")):
        _define(_function, _kind, (_kind, _kind), _method(_code))
for _name, _code in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "=="}.items():
    _define(getattr(operator, _name), _MASK, _TWO, _method("fcmp_ordered", _code))
_define(operator.neg, _LANES, (_LANES,), _method("fneg"))
_define(operator.invert, _MASK, (_MASK,), lambda builder, mask: builder.xor(mask, mask.type([1] * LANES)))
_define(abs, _LANES, (_LANES,), _intrinsic("fabs"))
_define("root", _LANES, (_LANES,), _intrinsic("sqrt"))
_define("where", _LANES, (_MASK, *_TWO), _method("select"))
_define("any_of", types.boolean, (_MASK,), lambda b, mask: b.icmp_unsigned("!=", b.bitcast(mask, _BITS), _BITS(0)))
_define("batch_in", _BATCH, (types.float64[::1], types.int64), _aligned)
_define(operator.getitem, _LANES, (_BATCH, types.int64), lambda b, batch, i: b.load(b.gep(batch, [i])))
_define(operator.getitem, types.float64, (_BATCH, _PLACE), lambda b, batch, at: b.load(_one_number(b, batch, at)))
_define(operator.setitem, types.none, (_BATCH, types.int64, _LANES), lambda b, to, i, x: _store(b, b.gep(to, [i]), x))
_define(
    operator.setitem,
    types.none,
    (_BATCH, _PLACE, types.float64),
    lambda builder, batch, place, value: _store(builder, _one_number(builder, batch, place), value),
)
cpu_target.typing_context.refresh()  # a kernel is being compiled already
cpu_target.target_context.refresh()
