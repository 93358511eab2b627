"""`Column`, and how Python values become expressions."""

from collections.abc import Callable, Iterable
from typing import Any, NoReturn

import _spark

from pyspark.errors import (
    IllegalArgumentException,
    PySparkAttributeError,
    PySparkTypeError,
    PySparkValueError,
    _wrong_type,
)
from pyspark.sql._rows import atomic_type
from pyspark.sql.types import DataType, _to_text


def _quoted(name: str) -> str:
    return "`" + name.replace("`", "``") + "`"


def _flat(items: Any) -> list[Any]:
    """Arguments may come one by one, or as one list."""
    is_list = len(items) == 1 and not isinstance(items[0], (str, Column)) and isinstance(items[0], (list, tuple, set))
    return [*(items[0] if is_list else items)]


def _column(value: Any) -> Any:
    """The expression of a Column, or of a column's name."""
    if isinstance(value, Column):
        return value._expr
    if isinstance(value, str):
        return _spark.col(value)
    raise _wrong_type("A column", value, "a Column or a name")


def _columns(values: Iterable[Any]) -> list[Any]:
    return [_column(value) for value in values]


def _literal(value: Any) -> Any:
    """The expression of a Column, or of a constant."""
    if isinstance(value, Column):
        return value._expr
    if value is None or isinstance(value, (str, int, float)):
        return _spark.literal(value)
    if isinstance(value, (list, tuple)):
        return _call("array", *value)._expr
    if hasattr(type(value), "__members__"):
        return _literal(value.value)
    data_type = atomic_type(value)
    if data_type is None:
        raise TypeError(f"A {type(value).__name__} cannot be a constant in a column.")
    if data_type.typeName() == "decimal":
        return _spark.literal(format(value, "f"), "decimal")
    return _spark.literal(value, data_type.json())


def _call(name: str, *args: Any) -> "Column":
    return Column(_spark.call(name, [_literal(arg) for arg in args]))


def _method(name: str) -> Callable[..., "Column"]:
    return lambda *args: _call(name, *args)


def _reflected(name: str) -> Callable[..., "Column"]:
    return lambda self, other: _call(name, other, self)


def _sorting(descending: bool, nulls_first: bool) -> Callable[..., "Column"]:
    return lambda col: Column(_spark.sort_key(_column(col), descending, nulls_first))


def _case(branches: list[Any], condition: object, value: object) -> "Column":
    if not isinstance(condition, Column):
        raise _wrong_type("The condition of when", condition, "a Column")
    case = _call("case", *branches, condition, value)
    case._branches = [*branches, condition, value]
    return case


class Column:
    _branches: list[Any] | None = None

    def __init__(self, expr: Any) -> None:
        self._expr = expr

    __add__ = __radd__ = _method("+")
    __sub__, __rsub__ = _method("-"), _reflected("-")
    __mul__ = __rmul__ = _method("*")
    __truediv__, __rtruediv__ = _method("/"), _reflected("/")
    __mod__, __rmod__ = _method("%"), _reflected("%")
    __pow__, __rpow__ = _method("power"), _reflected("power")
    __and__ = __rand__ = _method("and")
    __or__ = __ror__ = _method("or")
    __neg__, __invert__ = _method("negative"), _method("not")
    __lt__, __le__, __gt__, __ge__ = _method("<"), _method("<="), _method(">"), _method(">=")
    __eq__: Any = _method("=")
    __ne__: Any = _method("!=")
    eqNullSafe, isNull, isNotNull, isNaN = _method("<=>"), _method("isnull"), _method("isnotnull"), _method("isnan")
    bitwiseAND, bitwiseOR, bitwiseXOR = _method("&"), _method("|"), _method("^")
    contains, startswith, endswith = _method("contains"), _method("startswith"), _method("endswith")
    like, ilike, rlike = _method("like"), _method("ilike"), _method("rlike")
    getItem = getField = _method("getitem")
    withField, dropFields = _method("withfield"), _method("dropfields")
    asc = asc_nulls_first = _sorting(False, True)
    desc = desc_nulls_last = _sorting(True, False)
    asc_nulls_last, desc_nulls_first = _sorting(False, False), _sorting(True, True)

    def __getitem__(self, key: Any) -> "Column":
        return self.substr(key.start, key.stop) if isinstance(key, slice) else self.getItem(key)

    def __getattr__(self, name: str) -> "Column":
        if name.startswith("__"):
            raise PySparkAttributeError(f"A Column has no {name}.", "CANNOT_ACCESS_TO_DUNDER")
        return self.getItem(name)

    def __bool__(self) -> NoReturn:
        message = (
            "A Column is neither true nor false. Use &, | and ~ for and, or and not, and put brackets round each test."
        )
        raise PySparkValueError(message, "CANNOT_CONVERT_COLUMN_INTO_BOOL")

    def __contains__(self, item: object) -> NoReturn:
        raise PySparkValueError("Use contains or array_contains on a Column, not `in`.", "CANNOT_APPLY_IN_FOR_COLUMN")

    def __iter__(self) -> NoReturn:
        message = "A Column cannot be iterated. Is this Python's own sum, min or max, and not PySpark's?"
        raise PySparkTypeError(message, "NOT_ITERABLE")

    def __repr__(self) -> str:
        return f"Column<'{_spark.describe(self._expr)}'>"

    def substr(self, startPos: Any, length: Any) -> "Column":
        return _call("substr", self, startPos, length)

    def isin(self, *cols: Any) -> "Column":
        return _call("in", self, *_flat(cols))

    def between(self, lowerBound: Any, upperBound: Any) -> "Column":
        return (self >= lowerBound) & (self <= upperBound)

    def alias(self, *alias: str, metadata: object = None) -> "Column":
        return Column(_spark.alias(self._expr, alias))

    name = alias

    def cast(self, dataType: DataType | str) -> "Column":
        return Column(_spark.cast(self._expr, _to_text(dataType), False))

    astype = cast

    def try_cast(self, dataType: DataType | str) -> "Column":
        return Column(_spark.cast(self._expr, _to_text(dataType), True))

    def _open_branches(self) -> list[Any]:
        if self._branches is None:
            raise IllegalArgumentException("This can only follow when().", "NOT_AFTER_WHEN")
        return self._branches

    def when(self, condition: "Column", value: Any) -> "Column":
        return _case(self._open_branches(), condition, value)

    def otherwise(self, value: Any) -> "Column":
        return _call("case", *self._open_branches(), value)

    def over(self, window: Any) -> "Column":
        keys = _columns([self, *window._partition, *window._order])
        return Column(_spark.over(keys, len(window._partition), *window._frame))

    def transform(self, f: Callable[["Column"], "Column"]) -> "Column":
        return f(self)
