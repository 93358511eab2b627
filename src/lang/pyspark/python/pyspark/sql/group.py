"""`GroupedData`."""

from typing import Any

import _spark

from pyspark.errors import AnalysisException
from pyspark.sql import functions
from pyspark.sql.column import Column, _call, _column, _columns, _quoted
from pyspark.sql.dataframe import DataFrame


def _numeric_aggregate(name: str) -> Any:
    def aggregate(self: "GroupedData", *cols: str) -> DataFrame:
        frame = self._frame
        chosen = frame.select(*cols) if cols else frame
        numeric = _spark.numeric_names(chosen._plan)
        if len(numeric) < len(cols):
            message = f"groupBy().{name}() takes only numeric columns. Try agg(F.{name}(...))."
            raise AnalysisException(message, "NOT_A_NUMERIC_COLUMN")
        return self._aggregate([_call(name, frame[column]) for column in cols or map(_quoted, numeric)])

    return aggregate


class GroupedData:
    __not_simulated__ = (
        "apply applyInPandas applyInArrow applyInPandasWithState transformWithState transformWithStateInPandas cogroup"
    )

    def __init__(self, frame: DataFrame, keys: list[Any], form: str | None = None) -> None:
        self._frame, self._keys, self._form = frame, keys, form

    def _aggregate(self, aggregates: list[Column]) -> DataFrame:
        return self._frame._then(_spark.select, self._keys + _columns(aggregates), self._keys, self._form)

    def agg(self, *exprs: Any) -> DataFrame:
        assert exprs, "agg needs at least one aggregate."
        if isinstance(exprs[0], dict):
            names = {"mean": "avg", "average": "avg", "std": "stddev", "size": "count"}
            return self._aggregate([functions.call_function(names.get(how) or how, of) for of, how in exprs[0].items()])
        assert all(isinstance(expr, Column) for expr in exprs), "Each argument of agg must be a Column."
        return self._aggregate(list(exprs))

    def count(self) -> DataFrame:
        return self._aggregate([_call("count", 1).alias("count")])

    sum, min, max = _numeric_aggregate("sum"), _numeric_aggregate("min"), _numeric_aggregate("max")
    avg = mean = _numeric_aggregate("avg")

    def pivot(self, pivot_col: str, values: list[Any] | None = None) -> "GroupedData":
        if values is None:
            values = [row[0] for row in self._frame.select(pivot_col).distinct().sort(1).collect()]
        return _Pivot(self._frame, [*self._keys, _column(pivot_col)], values)


class _Pivot(GroupedData):
    """Aggregates by the keys and the pivot, which is the last of them, and then spreads the results over columns."""

    def __init__(self, frame: DataFrame, keys: list[Any], values: list[Any]) -> None:
        super().__init__(frame, keys)
        self._values = values

    def _aggregate(self, aggregates: list[Column]) -> DataFrame:
        narrow = super()._aggregate(aggregates)
        named, at = narrow._named_columns(), len(self._keys) - 1
        wide = []
        for value in self._values:
            label = "null" if value is None else str(value).lower() if isinstance(value, bool) else str(value)
            for name, result in named[at + 1 :]:
                cell = _call("first", _call("case", named[at][1].eqNullSafe(value), result), True)
                wide.append(cell.alias(f"{label}_{name}" if len(aggregates) > 1 else label))
        return narrow.groupBy([key for _, key in named[:at]])._aggregate(wide)
