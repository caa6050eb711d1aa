"""The options that commands share, and the conversion of options' values. The engine checks them and holds the defaults."""
from __future__ import annotations

import inspect
import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal, TypedDict, TypeVar, Union

import numpy as np

from . import _arrays

FilePath = Union[str, "os.PathLike[str]"]
Numbers = Union[int, Iterable[int]]
# Seconds as a number, or a timedelta, or a quantity of a package that is not imported here.
Time = Any
# A DataFrame, or a mapping of names to columns.
Table = Any
Null = Literal["shift", "uniform", "relabel", "jitter", "trials"]
Blocks = Literal["auto", "ignore"]
TimeUnit = Literal["s", "ms", "samples"]
Epochs = Mapping[str, tuple[str, Time, Time]]

_Function = TypeVar("_Function", bound=Callable[..., Any])


class Resources(TypedDict, total=False):
    """
    device: "auto" (the default), "cpu", "cuda[:I]", "opencl[:I]", "emulator" or "reference". I may be "0,2" or "all".
    threads: Threads that compute. Default: one for each core.
    memory: Working memory, in bytes or as "2G". Default "1G".
    simd: Force the width of the CPU kernels: 128, 256 or 512. Default: the widest.
    quiet: Show no progress. Warnings stay.
    """

    device: str | None
    threads: int | None
    memory: int | str | None
    simd: int | None
    quiet: bool


class Compute(Resources, total=False):
    """
    helices: The helices to compute, such as [2, 8] or range(10, 21). Default: all.
    harmonic: Turns of the phasor in a window; 0 sees spike counts alone. Default 1.
    precision: "single" (the default) or "double".
    kernel: "auto" (the default, the cheaper one), "direct" or "fft".
    verify: Check against the reference: "sample", "all" or "off". Default "auto": a sample, except on cpu and reference.
    """

    helices: Numbers | None
    harmonic: int | None
    precision: Literal["single", "double"] | None
    kernel: Literal["auto", "direct", "fft"] | None
    verify: Literal["auto", "sample", "all", "off"] | None


class Source(TypedDict, total=False):
    """
    population: A SONATA population, an NWB units table's path, a SpikeInterface segment or a Neuroscope session.
    variable: The MATLAB variable of spike times or binned trials, such as "spikes.times".
    columns: What a text table's columns are, such as ["neuron", "time", "-", "trial"].
    time_unit: The unit of the spike times where the file does not say: "s", "ms" or "samples".
    sample_rate: In Hz, for spike times in samples.
    time_offset: Seconds added to every spike time.
    encoding: The code page of text tables that are not Unicode. Default "windows-1252".
    decimal: The decimal mark of text tables, where it is ambiguous: "point" or "comma".
    memory: Working memory for reading, in bytes or as "2G". Default "1G".
    quiet: Show no progress. Warnings stay.
    """

    population: str | None
    variable: str | None
    columns: str | Iterable[str] | None
    time_unit: TimeUnit | None
    sample_rate: float | None
    time_offset: Time
    encoding: str | None
    decimal: Literal["point", "comma"] | None
    memory: int | str | None
    quiet: bool


def documents(*groups: type) -> Callable[[_Function], _Function]:
    """Adds the shared options to a function's docstring, so that help() shows them."""
    def extend(function: _Function) -> _Function:
        lines = [line for group in groups for line in inspect.cleandoc(group.__doc__ or "").splitlines()]
        function.__doc__ = "\n    ".join([inspect.cleandoc(function.__doc__ or "") + "\n\nFurther options:", *lines])
        return function
    return extend


def converted(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options that are set, in the forms that the bridge takes."""
    return {name: _CONVERSIONS.get(name, _plain)(value, name) for name, value in options.items() if value is not None}


def is_several(value: Any) -> bool:
    """True for a list, an array or the like; false for one number, text or path."""
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes)) and getattr(value, "ndim", 1) > 0


def file_list(paths: FilePath | Iterable[FilePath]) -> list[Any]:
    """One path or several, as a list."""
    return list(paths) if isinstance(paths, Iterable) and not isinstance(paths, (str, bytes)) else [paths]


def _plain(value: Any, name: str) -> Any:
    if _arrays.carries_unit(value):
        raise ValueError(f"{name} is not a time, and takes no unit.")
    if isinstance(value, (np.ndarray, np.generic)):
        return value.tolist()
    return list(value) if is_several(value) and not isinstance(value, Mapping) else value


def _span(value: Any, name: str) -> list[float]:
    times = _arrays.seconds(value, name).tolist() if is_several(value) else []
    if len(times) != 2:
        raise ValueError(f"{name} must be a pair of times, such as (0.1, 0.3).")
    return times


def _numbers(value: Any, name: str) -> Any:
    if isinstance(value, range):
        return value
    return _arrays.whole(value, name, np.int64) if is_several(value) else _plain(value, name)


def _rate(value: Any, name: str) -> Any:
    return _arrays.measure(value, "Hz", name) if _arrays.is_quantity(value) else _plain(value, name)


def _epochs(value: Any, name: str) -> list[Any]:
    usage = f'{name} must map each name to (column, from, to), such as {{"delay": ("go_time", -0.5, 0)}}.'
    if not isinstance(value, Mapping):
        raise ValueError(usage)
    epochs = []
    for title, parts in value.items():
        if not isinstance(parts, (tuple, list)) or len(parts) not in (2, 3):
            raise ValueError(usage)
        window = parts[1] if len(parts) == 2 else parts[1:]
        epochs.append([title, parts[0], _span(window, f"The window of {name} {title!r}")])
    return epochs


def _conditions(value: Any, name: str) -> list[Any]:
    if not is_several(value):
        raise ValueError(f"{name} must be a list with each condition's helices, such as [2, [8, (3, 0.25)], []].")
    conditions = [condition if is_several(condition) else [condition] for condition in value]
    return [[list(helix) if is_several(helix) else [helix, 0] for helix in condition] for condition in conditions]


_CONVERSIONS: dict[str, Callable[[Any, str], Any]] = {
    **dict.fromkeys(["burst_sigma", "duration", "interval", "jitter", "length", "time_offset"], _arrays.second),
    **dict.fromkeys(["window", "sliding"], _span),
    **dict.fromkeys(["helices", "harmonics", "neurons"], _numbers),
    **dict.fromkeys(["sample_rate", "rate"], _rate),
    "epoch": _epochs,
    "condition": _conditions,
}
