"""A Prometheus histogram that takes many values at once. The client library's own locks and scans for each."""

import threading
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from prometheus_client import CollectorRegistry
from prometheus_client.core import HistogramMetricFamily
from prometheus_client.registry import Collector
from prometheus_client.utils import floatToGoString

MAX_PENDING = 2048


class _Series:
    def __init__(self, bounds: Sequence[float]) -> None:
        self.bounds = bounds
        self.pending: list[float] = []
        self.counts = np.zeros(len(bounds), np.int64)
        self.total = 0.0

    def count_pending(self) -> None:
        values = np.array(self.pending, np.float64)
        self.counts += np.bincount(np.searchsorted(self.bounds, values), minlength=len(self.bounds))
        self.total += float(values.sum())
        self.pending.clear()


class BulkHistogram(Collector):
    """`series` lists every combination of label values, so that each is exported from the start."""

    def __init__(
        self,
        name: str,
        documentation: str,
        bounds: Sequence[float],
        registry: CollectorRegistry,
        labels: Sequence[str] = (),
        series: Iterable[tuple[str, ...]] = ((),),
    ) -> None:
        self._name = name
        self._documentation = documentation
        self._labels = labels
        self._series = {values: _Series([*bounds, np.inf]) for values in series}
        self._lock = threading.Lock()
        registry.register(self)

    def observe(self, values: Iterable[float], labels: tuple[str, ...] = ()) -> None:
        series = self._series[labels]
        with self._lock:
            series.pending.extend(values)
            if len(series.pending) >= MAX_PENDING:
                series.count_pending()

    def collect(self) -> Iterator[HistogramMetricFamily]:
        family = HistogramMetricFamily(self._name, self._documentation, labels=self._labels)
        with self._lock:
            for labels, series in self._series.items():
                series.count_pending()
                buckets = zip(map(floatToGoString, series.bounds), series.counts.cumsum().tolist(), strict=True)
                family.add_metric(labels, list(buckets), series.total)
        yield family
