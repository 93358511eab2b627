"""A running query, and `spark.streams`."""

from typing import Any

import _spark

from pyspark.errors import PySparkValueError, StreamingQueryException, _query_failure
from pyspark.sql.streaming.listener import (
    StreamingQueryListener,
    StreamingQueryProgress,
    _idle_progress,
    _notify,
    _progress,
)

_KEPT_REPORTS = 100
_IDLE_MICROSECONDS = 10_000_000


def _check_timeout(timeout: object) -> None:
    if timeout is not None and (not isinstance(timeout, (int, float)) or timeout <= 0):
        raise PySparkValueError(f"A timeout must be a positive number, not {timeout!r}.", "VALUE_NOT_POSITIVE")


class StreamingQuery:
    def __init__(self, query: Any) -> None:
        self._query = query
        # The batch that each idle report follows, and what to make it from if the program asks.
        self._idle: list[tuple[int, tuple[Any, int, str]]] = []
        # The last batch seen, and when that was.
        self._looked = (-2, 0)
        self.id, self.runId, self.name, self._sink, self._sources, self._operators, self._is_timed = _spark.about(query)

    @property
    def isActive(self) -> bool:
        return _spark.is_active(self._query)

    def exception(self) -> StreamingQueryException | None:
        failure = _spark.failure(self._query)
        return failure and _query_failure(*failure)

    def _raise_failure(self) -> None:
        if failure := self.exception():
            raise failure

    def awaitTermination(self, timeout: float | None = None) -> bool | None:
        _check_timeout(timeout)
        if self.isActive:
            _spark.wait(self._query, True, timeout)
        self._raise_failure()
        return None if timeout is None else not self.isActive

    def processAllAvailable(self) -> None:
        _spark.wait(self._query)
        self._raise_failure()

    def stop(self) -> None:
        _spark.stop(self._query)

    @property
    def status(self) -> dict[str, Any]:
        if self.isActive:
            message = "Waiting for next trigger" if self._is_timed else "Waiting for data to arrive"
        else:
            message = f"Terminated with exception: {failure}" if (failure := self.exception()) else "Stopped"
        return {"message": message, "isDataAvailable": False, "isTriggerActive": False}

    def _note_idleness(self, is_first_look: bool = False) -> None:
        """Spark reports an idle trigger at once, then every ten seconds. Here, only a program that polls sees those."""
        batch_id, now, timestamp = _spark.position(self._query)
        latest = _spark.progress(self._query, 1)
        last = latest[0] if latest else None
        after = last[0] if last else -1
        if is_first_look:
            is_due = last is None
        else:
            is_due = self.isActive and after == self._looked[0] and now - self._looked[1] >= _IDLE_MICROSECONDS
        if is_due:
            self._idle = [*self._idle[-_KEPT_REPORTS:], (after, (last, batch_id, timestamp))]
        if is_due or (after != self._looked[0] and not is_first_look):
            self._looked = (after, now)

    def _reports(self, count: int) -> list[StreamingQueryProgress]:
        self._note_idleness()
        batches = [(raw[0], _progress(self, _manager._observers, *raw)) for raw in _spark.progress(self._query, count)]
        idle = [(after, _idle_progress(self, *raw)) for after, raw in self._idle[-count:]]
        return [report for _, report in sorted(batches + idle, key=lambda entry: entry[0])][-count:]

    @property
    def recentProgress(self) -> list[StreamingQueryProgress]:
        return self._reports(_KEPT_REPORTS)

    @property
    def lastProgress(self) -> StreamingQueryProgress | None:
        return next(iter(self._reports(1)), None)

    def explain(self, extended: bool = False) -> None:
        print("Tideline runs no physical plan of Spark's, so it has none to show.")


class StreamingQueryManager:
    def __init__(self) -> None:
        self._queries: list[StreamingQuery] = []
        self._listeners: list[StreamingQueryListener] = []
        self._observers: dict[str, Any] = {}

    def _started(self, query: StreamingQuery) -> None:
        self._queries.append(query)
        if self._listeners:
            _notify(self._listeners, query, "Started")

    def _moved(self, run_id: str, has_ended: bool) -> None:
        for query in self._queries:
            if query.runId == run_id:
                _notify(self._listeners, query, "Terminated" if has_ended else "Progress")

    @property
    def active(self) -> list[StreamingQuery]:
        return [query for query in self._queries if query.isActive]

    def get(self, id: str) -> StreamingQuery | None:
        return next((query for query in self.active if query.id == str(id)), None)

    def awaitAnyTermination(self, timeout: float | None = None) -> bool | None:
        _check_timeout(timeout)
        if self.active == self._queries:
            _spark.wait(None, True, timeout)
        for query in self._queries:
            query._raise_failure()
        return None if timeout is None else self.active != self._queries

    def resetTerminated(self) -> None:
        self._queries = self.active

    def addListener(self, listener: StreamingQueryListener) -> None:
        self._listeners.append(listener)
        _spark.listen(self._moved)

    def removeListener(self, listener: StreamingQueryListener) -> None:
        self._listeners = [other for other in self._listeners if other is not listener]


_manager = StreamingQueryManager()
