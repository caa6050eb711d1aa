"""Reads trials from a DataFrame, a mapping, a pynapple IntervalSet or a Neo Epoch, by their attributes."""
from __future__ import annotations

from typing import Any

import numpy as np

from . import _arrays, _columns


def trial_columns(table: Any) -> dict[str, _columns.Column]:
    """The table's columns, with its starts and stops among them."""
    # These offer their columns as attributes, so one named start would pass for an IntervalSet's.
    if hasattr(table, "items") or isinstance(table, np.recarray):
        return _of_table(table)
    if hasattr(table, "start") and hasattr(table, "end"):
        metadata = getattr(table, "metadata", None)
        return _with_times(table.start, table.end, {} if metadata is None else metadata)
    if hasattr(table, "times") and hasattr(table, "durations"):
        start = _arrays.seconds(table.times, "The epoch's times")
        stop = start + _arrays.seconds(table.durations, "The epoch's durations")
        labels = {"label": table.labels} if len(table.labels) else {}
        return _with_times(start, stop, {**labels, **table.array_annotations})
    return _of_table(table)


def _of_table(table: Any) -> dict[str, _columns.Column]:
    named = _columns.named_columns(table, "trials")
    # A named index, such as the id of an NWB table, is a column too.
    index_name = getattr(getattr(table, "index", None), "name", None)
    if isinstance(index_name, str):
        named.setdefault(index_name, table.index)
    return _columns.columns_of(named, "trials")


def _with_times(start: Any, stop: Any, metadata: Any) -> dict[str, _columns.Column]:
    columns: dict[str, _columns.Column] = {"start": _arrays.seconds(start, "start"), "stop": _arrays.seconds(stop, "stop")}
    for name, values in _columns.columns_of(metadata, "The trials' metadata").items():
        columns[f"source_{name}" if name in columns else name] = values
    return columns
