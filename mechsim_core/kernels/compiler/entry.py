"""Writes the function that Python calls: it checks and reads the arguments, runs the kernel, and wraps the result.

It reads each array's header afresh in every call, in a few nanoseconds, so nothing is kept that could go stale.
"""

import functools
import itertools
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from .objects import KNOWN_CLASSES
from .references import Reference
from .signatures import FLAGS, Array, Group, Kind, expected

SYMBOL = "entry"

_INT, _SIZE, _DOUBLE, _OBJECT = ir.IntType(32), cgutils.intp_t, ir.DoubleType(), cgutils.voidptr_t
_SIZES = _SIZE.as_pointer()
_EQUAL = 2  # Py_EQ
# Where things lie in Python's objects, in bytes. NumPy's own header files fix the fields of an array.
_WORD = _SIZE.width // 8
_BODY, _ITEMS = object.__basicsize__, tuple.__basicsize__
_CLASS = _BODY - _WORD
_DATA, _DIMENSIONS, _SHAPE, _STRIDES, _, _DTYPE, _FLAGS = (_BODY + _WORD * field for field in range(7))


class Entry:
    """``module`` has the function, which returns NotImplemented unless its arguments have just this signature."""

    def __init__(self, context: Any, kernel: Any, signature: Kind) -> None:
        self.module = context.create_module(SYMBOL)
        self.results: list[type] = []
        self._context = context
        self._first_result = len(KNOWN_CLASSES) + len(list(expected(signature)))
        self._places = itertools.count(len(KNOWN_CLASSES) + 1)  # the arguments come in no tuple
        self._is_array = self._array_check()
        function = ir.Function(self.module, ir.FunctionType(_OBJECT, [_OBJECT, _OBJECT.as_pointer(), _SIZE]), SYMBOL)
        self._bound, given, count = function.args
        self._builder = builder = ir.IRBuilder(function.append_basic_block())
        self._python = context.get_python_api(builder)
        self._declined = function.append_basic_block()
        with builder.goto_block(self._declined):
            self._python.err_clear()
            builder.ret(self._new_reference(self._python.get_c_object("_Py_NotImplementedStruct")))

        assert isinstance(signature, Group)
        self._require(builder.icmp_signed("==", count, _SIZE(len(signature.members))))
        arguments = [
            self._read(builder.load(builder.gep(given, [_SIZE(index)])), kind, taken)
            for index, (kind, taken) in enumerate(zip(signature.members, kernel.argtypes, strict=True))
        ]
        thread = self._python.save_thread()
        status, result = context.call_conv.call_function(
            builder, context.declare_function(self.module, kernel), kernel.restype, kernel.argtypes, arguments
        )
        self._python.restore_thread(thread)
        with builder.if_then(status.is_error, likely=False):
            self._python.err_set_string("PyExc_RuntimeError", f"the kernel {kernel.qualname} failed")
            builder.ret(_OBJECT(None))
        builder.ret(self._wrap(result, kernel.restype))

    def _read(self, given: Any, kind: Kind, taken: Any) -> Any:
        if isinstance(kind, Array):
            return self._read_array(given, kind, taken)
        if isinstance(kind, Group):
            return self._read_tuple(given, kind, taken)
        builder, python = self._builder, self._python
        if kind is float:
            self._require(self._is_instance(given, float))
            return _field(builder, given, _BODY, _DOUBLE)
        is_truth = builder.or_(*(self._is_instance(given, each) for each in KNOWN_CLASSES[4:]))
        if kind is bool:
            self._require(is_truth)
            return cgutils.is_not_null(builder, python.object_istrue(given))
        is_whole = builder.or_(*(self._is_instance(given, each) for each in KNOWN_CLASSES[2:4]))
        self._require(builder.and_(is_whole, builder.not_(is_truth)))
        value = python.long_as_longlong(given)
        self._require(cgutils.is_null(builder, python.err_occurred()))
        return value

    def _read_tuple(self, given: Any, kind: Group, taken: Any) -> Any:
        builder, form = self._builder, _item(self._builder, self._bound, next(self._places))
        self._require(builder.icmp_unsigned("==", _field(builder, given, _CLASS), form))
        self._require(builder.icmp_signed("==", _field(builder, given, _BODY, _SIZE), _SIZE(len(kind.members))))
        target = taken.target if isinstance(taken, Reference) else taken
        members = (
            self._read(_item(builder, given, index), member, target[index]) for index, member in enumerate(kind.members)
        )
        if not isinstance(taken, Reference):
            return self._context.make_tuple(builder, taken, list(members))
        room = cgutils.alloca_once(builder, self._context.get_value_type(target))  # this call outlives the kernel
        for index, member in enumerate(members):
            builder.store(member, cgutils.gep_inbounds(builder, room, 0, index))
        return room

    def _read_array(self, given: Any, kind: Array, taken: Any) -> Any:
        builder, dtype = self._builder, _item(self._builder, self._bound, next(self._places))
        wanted = dtype, _INT(kind.dimensions), _INT(kind.flags)
        self._require(builder.call(self._is_array, [self._bound, given, *wanted]))
        model = self._context.data_model_manager[taken]
        shape, strides = (
            [builder.load(builder.gep(sizes, [_SIZE(axis)])) for axis in range(kind.dimensions)]
            for sizes in (_field(builder, given, _SHAPE, _SIZES), _field(builder, given, _STRIDES, _SIZES))
        )
        fields = {
            "data": _field(builder, given, _DATA, self._context.get_value_type(model.get_type("data"))),
            "nitems": functools.reduce(builder.mul, shape, _SIZE(1)),
            "itemsize": _SIZE(kind.dtype.itemsize),
            "shape": cgutils.pack_array(builder, shape, _SIZE),
            "strides": cgutils.pack_array(builder, strides, _SIZE),
        }
        array = model.get_value_type()(None)
        for name, value in fields.items():
            array = model.set(builder, array, value, name)
        return array

    def _array_check(self) -> Any:
        """Write the one function that tells whether an object is an array of some dtype, dimensions and flags."""
        form = ir.FunctionType(cgutils.bool_t, [_OBJECT, _OBJECT, _OBJECT, _INT, _INT])
        function = ir.Function(self.module, form, "is_array")
        function.attributes.add("noinline")
        bound, given, dtype, dimensions, flags = function.args
        builder = ir.IRBuilder(function.append_basic_block())
        with builder.if_then(builder.icmp_unsigned("!=", _field(builder, given, _CLASS), _item(builder, bound, 0))):
            builder.ret(cgutils.false_bit)
        fits = builder.and_(
            builder.icmp_signed("==", _field(builder, given, _DIMENSIONS, _INT), dimensions),
            builder.icmp_signed("==", builder.and_(_field(builder, given, _FLAGS, _INT), _INT(FLAGS)), flags),
        )
        same = _call(builder, "PyObject_RichCompareBool", _field(builder, given, _DTYPE), dtype, _INT(_EQUAL))
        builder.ret(builder.and_(fits, builder.icmp_signed("==", same, _INT(1))))
        return function

    def _wrap(self, value: Any, kind: Any) -> Any:
        builder, python = self._builder, self._python
        if kind == types.none:
            return python.make_none()
        if isinstance(kind, types.Boolean):
            return python.bool_from_bool(value)
        if isinstance(kind, types.Integer):
            return python.long_from_longlong(self._context.cast(builder, value, kind, types.int64))
        if isinstance(kind, types.Float):
            return python.float_from_double(self._context.cast(builder, value, kind, types.float64))
        if not isinstance(kind, types.BaseTuple):
            raise TypeError(f"a kernel returns numbers and tuples of them, but not {kind}")
        members = [self._wrap(builder.extract_value(value, index), member) for index, member in enumerate(kind)]
        if isinstance(kind, types.BaseNamedTuple):
            form = _item(builder, self._bound, self._first_result + len(self.results))
            self.results.append(kind.instance_class)
            whole = python.call_function_objargs(form, members)
        else:
            whole = python.tuple_pack(members)
        for member in members:
            python.decref(member)
        return whole

    def _is_instance(self, given: Any, known: type) -> Any:
        builder = self._builder
        form = _item(builder, self._bound, KNOWN_CLASSES.index(known))
        return cgutils.is_not_null(builder, _call(builder, "PyType_IsSubtype", _field(builder, given, _CLASS), form))

    def _new_reference(self, borrowed: Any) -> Any:
        self._python.incref(borrowed)
        return borrowed

    def _require(self, condition: Any) -> None:
        met = self._builder.append_basic_block()
        self._builder.cbranch(condition, met, self._declined)
        self._builder.position_at_end(met)


def _field(builder: Any, given: Any, offset: int, form: Any = _OBJECT) -> Any:
    return builder.load(builder.bitcast(builder.gep(given, [_SIZE(offset)]), form.as_pointer()))


def _item(builder: Any, given: Any, index: int) -> Any:
    return _field(builder, given, _ITEMS + _WORD * index)


def _call(builder: Any, name: str, *arguments: Any) -> Any:
    """Call a function of Python's that answers with an int."""
    form = ir.FunctionType(_INT, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, form, name), arguments)
