"""Reads spike trains from the objects of other packages by their attributes, so that none has to be imported."""
from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Set
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _arrays, _columns

# 007 is a name: as a number it could clash with 7.
_WHOLE_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,17}")


@dataclass
class Spikes:
    """Spikes as the bridge takes them."""

    times: NDArray[np.float64]
    ids: NDArray[Any]
    listed: NDArray[np.int64] | None = None
    columns: dict[str, _columns.Column] = field(default_factory=dict)
    id_of_name: dict[str, int] = field(default_factory=dict)
    in_seconds: bool = False


def of_pairs(times: Any, neurons: Any) -> Spikes:
    """Spikes from one time and one neuron's id each."""
    times = _reusable(times)
    ids = _arrays.whole(neurons, "neurons", np.int32, np.int64)
    return Spikes(_arrays.seconds(times, "times"), ids, in_seconds=_arrays.carries_unit(times))


def of_units(units: Any, segment: int | None) -> Spikes:
    """Spikes from one train for each neuron."""
    if hasattr(units, "get_unit_spike_train"):
        return _of_sorting(units, segment)
    if segment is not None:
        raise ValueError("segment chooses among the segments of a SpikeInterface sorting. Leave it out.")
    units = getattr(units, "spiketrains", units)
    _expect_trains(units)
    if hasattr(units, "keys"):
        keys = list(units.keys())
        spikes = _of_trains(keys, list(units.values() if callable(units.values) else units.values), first_id=1)
        _add_metadata(spikes, units, keys)
        return spikes
    trains = list(units)
    return _of_trains(list(range(1, len(trains) + 1)), trains, first_id=1)


def add_columns(spikes: Spikes, columns: dict[str, _columns.Column]) -> None:
    """Adds neuron columns. As in files, one whose name is taken gets the prefix source_."""
    for name, values in columns.items():
        while name == "id" or name in spikes.columns:
            name = f"source_{name}"
        spikes.columns[name] = values


def _expect_trains(units: Any) -> None:
    if isinstance(units, (str, bytes)) or hasattr(units, "__fspath__"):
        raise ValueError("Recording takes spikes that are in memory. For a file, use helix_gpu.open(path).")
    # A matrix could as well be binned counts, or pairs of time and neuron.
    is_numbers = isinstance(units, np.ndarray) and (units.dtype.kind != "O" or units.ndim != 1)
    if is_numbers or hasattr(type(units), "columns") or isinstance(units, Set) or not isinstance(units, Iterable):
        raise ValueError(
            f"units must be a list or mapping with each neuron's spike times, not this {type(units).__name__}. "
            "For one time and one id a spike, give times= and neurons=.")


def _of_sorting(sorting: Any, segment: int | None) -> Spikes:
    segments = sorting.get_num_segments()
    if segment is None and segments > 1:
        raise ValueError(f"The sorting has {segments} segments, each with its own clock. Choose one with segment=, from 0.")
    chosen = 0 if segment is None else _arrays.integer(segment, "segment")
    if not 0 <= chosen < segments:
        raise ValueError(f"segment is {segment}, but the sorting's segments are 0 to {segments - 1}.")
    keys = list(sorting.unit_ids)
    trains = [sorting.get_unit_spike_train(key, segment_index=chosen, return_times=True) for key in keys]
    # From 0, as when the saved sorting is opened.
    spikes = _of_trains(keys, trains, first_id=0)
    spikes.in_seconds = True
    properties = {name: sorting.get_property(name) for name in sorting.get_property_keys()}
    add_columns(spikes, _columns.columns_of(properties, "The sorting"))
    return spikes


def _of_trains(keys: list[Any], trains: list[Any], first_id: int) -> Spikes:
    if not trains:
        raise ValueError("units holds no neurons. Give a spike train for each neuron.")
    trains = [_reusable(train) for train in trains]
    parts = [_arrays.seconds(train, f"The spike train of unit {key}") for key, train in zip(keys, trains)]
    listed, names = _ids(keys, first_id)
    fits_int32 = -2 ** 31 <= listed.min() and listed.max() < 2 ** 31
    ids = np.repeat(listed.astype(np.int32) if fits_int32 else listed, [len(part) for part in parts])
    spikes = Spikes(np.concatenate(parts), ids, listed, in_seconds=any(map(_arrays.carries_unit, trains)))
    spikes.id_of_name = dict(zip(map(str, keys), listed.tolist()))
    if names is not None:
        spikes.columns["name"] = names
    add_columns(spikes, _annotations(trains))
    return spikes


def _ids(keys: list[Any], first_id: int) -> tuple[NDArray[np.int64], list[str] | None]:
    """Keys that are all whole numbers, even as text, are the ids. Other keys are names, and their positions are the ids."""
    names = [str(int(key) if isinstance(key, (float, np.floating)) and float(key).is_integer() else key) for key in keys]
    if len(set(names)) < len(names):
        repeated = next(name for name in names if names.count(name) > 1)
        raise ValueError(f"units lists the unit {repeated} twice. Give each unit an id of its own.")
    if all(isinstance(key, (int, np.integer)) and not isinstance(key, bool) for key in keys):
        return _arrays.whole(keys, "The keys of units", np.int64), None
    if all(_WHOLE_NUMBER.fullmatch(name) for name in names):
        return np.array([int(name) for name in names], dtype=np.int64), None
    return np.arange(first_id, first_id + len(keys), dtype=np.int64), names


def _annotations(trains: list[Any]) -> dict[str, _columns.Column]:
    """The names and annotations of Neo's trains. A train that lacks one has a missing value."""
    if not all(hasattr(train, "annotations") for train in trains):
        return {}
    titles = dict.fromkeys(title for train in trains for title in train.annotations)
    table = {title: [train.annotations.get(title) for train in trains] for title in titles}
    names = [getattr(train, "name", None) for train in trains]
    if any(names):
        table.setdefault("name", names)
    return _columns.columns_of(table, "The annotations")


def _add_metadata(spikes: Spikes, group: Any, keys: list[Any]) -> None:
    """A pynapple group's metadata has a row for each key."""
    metadata = getattr(group, "metadata", None)
    if metadata is None or not hasattr(metadata, "items"):
        return
    if hasattr(metadata, "loc") and set(keys) <= set(metadata.index):
        metadata = metadata.loc[keys]
    add_columns(spikes, _columns.columns_of(metadata, "The group's metadata"))


def _reusable(values: Any) -> Any:
    return list(values) if isinstance(values, Iterator) else values
