"""Batch readers and writers, and what the streaming ones share with them."""

from collections.abc import Callable
from typing import Any, Self

import _spark

from pyspark.conf import _to_text
from pyspark.errors import _wrong_type
from pyspark.rdd import RDD
from pyspark.sql.column import _flat
from pyspark.sql.dataframe import DataFrame
from pyspark.sql.types import StructType


class _Settings:
    def __init__(self) -> None:
        self._format: str | None = None
        self._options: dict[str, str] = {}

    def format(self, source: str | None) -> Self:
        self._format = source.lower() if source else self._format
        return self

    def option(self, key: str, value: object) -> Self:
        self._options = {known: self._options[known] for known in self._options if known.lower() != key.lower()}
        if value is not None:
            self._options[key] = _to_text(value)
        return self

    def options(self, **options: object) -> Self:
        for key in options:
            if options[key] is not None:
                self.option(key, options[key])
        return self


def _loader(format: str, parameters: str) -> Callable[..., DataFrame]:
    def load(self: "_Reader", path: Any = None, *values: Any, **options: Any) -> DataFrame:
        if values:
            options.update(zip(parameters.split(), values, strict=False))
        return self.load(path, format, **options)

    return load


class _Reader(_Settings):
    __not_simulated__ = "changes name"
    _is_streaming = False

    def __init__(self, spark: Any) -> None:
        super().__init__()
        self._session = spark
        self._schema: str | None = None

    def schema(self, schema: StructType | str) -> Self:
        if not isinstance(schema, (StructType, str)):
            raise _wrong_type("A schema", schema, "a StructType or a string")
        self._schema = schema if isinstance(schema, str) else schema.json()
        return self

    def load(self, path: Any = None, format: str | None = None, schema: Any = None, **options: object) -> DataFrame:
        if schema is not None:
            self.schema(schema)
        if isinstance(path, (RDD, DataFrame)) and format in ("json", "csv"):
            return self.options(**options)._parse(format, path)
        first, *others = _flat([path]) or [None]
        self.format(format).options(path=first, **options)
        return self._session._frame(_spark.read, self._format, self._schema, self._options, self._is_streaming, others)

    def _parse(self, format: str, source: RDD | DataFrame) -> DataFrame:
        texts = [row[0] if isinstance(source, DataFrame) else str(row) for row in source.collect()]
        if format == "json":
            self.option("multiLine", True)
        files = texts if format == "json" else ["\n".join(texts)]
        return self._session._frame(_spark.read_texts, format, self._schema, self._options, files)

    def table(self, tableName: str) -> DataFrame:
        return self._session._frame(_spark.table, tableName, self._options, self._is_streaming)

    def text(self, path: Any = None, wholetext: bool = False, lineSep: str | None = None, **options: Any) -> DataFrame:
        """As in PySpark, the default of `wholetext` overrides an earlier option."""
        return self.load(path or options.pop("paths", None), "text", wholetext=wholetext, lineSep=lineSep, **options)

    json = _loader("json", "schema primitivesAsString prefersDecimal")
    csv = _loader("csv", "schema sep encoding quote escape comment header inferSchema")
    parquet = _loader("parquet", "mergeSchema")
    orc = _loader("orc", "mergeSchema")
    xml = _loader("xml", "rowTag schema")


class DataFrameReader(_Reader):
    __not_simulated__ = "jdbc changes"

    def parquet(self, *paths: str, **options: Any) -> DataFrame:
        return self.load(paths, "parquet", **options)


class _Writer(_Settings):
    def __init__(self, df: DataFrame) -> None:
        super().__init__()
        self._frame = df
        self._partitions: list[str] = []

    def partitionBy(self, *cols: Any) -> Self:
        self._partitions = self._partitions if cols == (None,) else _flat(cols)
        return self

    def clusterBy(self, *cols: object) -> Self:
        return self

    def _hand_over(self, native: Any, table: str | None, *more: object) -> Any:
        return self._frame._run(native, self._format, table, self._options, self._partitions, *more)


def _saver(format: str, parameters: str) -> Callable[..., None]:
    def save(self: "DataFrameWriter", path: str, *values: Any, **options: Any) -> None:
        options.update(zip(parameters.split(), values, strict=False))
        self.save(path, format, **options)

    return save


class DataFrameWriter(_Writer):
    __not_simulated__ = "jdbc bucketBy sortBy"
    _mode = None

    def mode(self, saveMode: str | None) -> Self:
        self._mode = _spark.save_mode(saveMode) if saveMode else self._mode
        return self

    def save(
        self, path: Any = None, format: Any = None, mode: Any = None, partitionBy: Any = None, **options: Any
    ) -> None:
        self.format(format).mode(mode).partitionBy(partitionBy).options(path=path, **options)
        self._hand_over(_spark.write, None, self._mode)

    def saveAsTable(
        self, name: str, format: Any = None, mode: Any = None, partitionBy: Any = None, **options: Any
    ) -> None:
        self.format(format).mode(mode).partitionBy(partitionBy).options(**options)
        self._hand_over(_spark.write, name, self._mode)

    def insertInto(self, tableName: str, overwrite: bool | None = None) -> None:
        if overwrite is not None:
            self.mode("overwrite" if overwrite else "append")
        self._hand_over(_spark.insert, tableName, self._mode)

    json = _saver("json", "mode compression dateFormat timestampFormat")
    csv = _saver("csv", "mode compression sep quote escape header")
    text = _saver("text", "compression lineSep")
    parquet = _saver("parquet", "mode partitionBy compression")
    orc = _saver("orc", "mode partitionBy compression")
    xml = _saver("xml", "rowTag mode")


class DataFrameWriterV2(_Settings):
    __not_simulated__ = "overwrite overwritePartitions clusterBy"

    def __init__(self, writer: DataFrameWriter, table: str) -> None:
        super().__init__()
        self._writer, self._table = writer, table

    using, tableProperty = _Settings.format, _Settings.option

    def partitionedBy(self, *cols: Any) -> Self:
        self._writer.partitionBy(self._writer._frame.select(*cols).columns)
        return self

    def _save(self, mode: str, must_exist: bool) -> None:
        if must_exist:
            self._writer._frame.sparkSession.table(self._table)
        self._writer.saveAsTable(self._table, self._format, mode, **self._options)

    def create(self) -> None:
        self._save("error", False)

    def append(self) -> None:
        self._save("append", True)

    def replace(self) -> None:
        self.option("overwriteSchema", True)._save("overwrite", True)

    def createOrReplace(self) -> None:
        self.option("overwriteSchema", True)._save("overwrite", False)
