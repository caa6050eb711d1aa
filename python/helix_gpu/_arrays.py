"""Turns what users hold into the arrays that the bridge takes. An array that already fits is not copied."""
from __future__ import annotations

import datetime
import numbers
from collections.abc import Iterable, Iterator, Mapping, Set
from typing import Any

import numpy as np
from numpy.typing import NDArray

LARGEST_EXACT = 2 ** 53
_PLAIN_TYPES = {int, float, np.float64, np.float32, np.int64, np.int32}


def seconds(values: Any, name: str) -> NDArray[np.float64]:
    """Times as float64. Those that carry a unit become seconds."""
    if is_time_series(values):
        values = values.t
    if is_quantity(values):
        magnitude, unit = _in_unit(values, "s", name)
        plain = seconds(magnitude, name)
        return plain if unit == 1 else plain * unit
    array = _vector(values, name)
    if array.dtype.kind == "O":
        return np.array([second(cell, name) for cell in array], dtype=np.float64)
    if array.dtype.kind == "m":
        return _timedeltas(array, name)
    _expect_numbers(array, name)
    if array.dtype.kind != "f" and _outside(array, -LARGEST_EXACT, LARGEST_EXACT):
        raise ValueError(f"{name} holds whole numbers too large to be exact as times. Subtract the recording's start.")
    return _packed(array, np.float64)


def second(value: Any, name: str) -> float:
    """One time in seconds. A missing one is NaN."""
    if is_quantity(value):
        return measure(value, "s", name)
    if is_missing(value):
        return float("nan")
    if isinstance(value, np.timedelta64):
        return float(_timedeltas(np.array([value]), name)[0])
    if isinstance(value, datetime.timedelta):
        return value / datetime.timedelta(seconds=1)
    return _real(value, name)


def measure(value: Any, unit: str, name: str) -> float:
    """One quantity in the given unit."""
    magnitude, size = _in_unit(value, unit, name)
    return _real(magnitude, name) * size


def whole(values: Any, name: str, *dtypes: Any) -> NDArray[Any]:
    """Whole numbers: as they are if their type is among dtypes, and else as the last of those."""
    if is_quantity(values) or is_time_series(values):
        raise ValueError(f"{name} must be plain whole numbers, with no unit.")
    array = _vector(values, name)
    if array.dtype in dtypes:
        return _packed(array, array.dtype)
    if array.dtype.kind == "O":
        array = np.array([integer(cell, name) for cell in array], dtype=object)
    else:
        _expect_numbers(array, name)
    if array.dtype.kind == "f":
        _expect_whole(array, name)
    limits = np.iinfo(dtypes[-1])
    if _outside(array, limits.min, limits.max):
        raise ValueError(f"{name} runs from {array.min()} to {array.max()}, but must lie within {limits.min} to {limits.max}.")
    return _packed(array, dtypes[-1])


def integer(value: Any, name: str) -> int:
    """One whole number."""
    if isinstance(value, numbers.Integral) and not isinstance(value, (bool, np.timedelta64)):
        return int(value)
    number = _real(value, name)
    if not number.is_integer() or abs(number) > LARGEST_EXACT:
        raise ValueError(f"{name} holds {value}, which is not an exact whole number.")
    return int(number)


def is_quantity(value: Any) -> bool:
    """True for values with a unit: of quantities (and so Neo), Pint or Astropy."""
    return any(hasattr(type(value), method) for method in ("rescale", "m_as", "to_value"))


def is_time_series(value: Any) -> bool:
    """True for pynapple's Ts and Tsd. In pandas and xarray, .t would be a label that happens to be named so."""
    if hasattr(type(value), "loc") or isinstance(value, np.ndarray):
        return False
    return hasattr(value, "t") and not callable(value.t)


def carries_unit(values: Any) -> bool:
    """True if seconds() knows the unit of these times."""
    if is_quantity(values) or is_time_series(values) or isinstance(values, (np.timedelta64, datetime.timedelta)):
        return True
    kind = getattr(getattr(values, "dtype", None), "kind", None)
    if kind == "O" or isinstance(values, (list, tuple)):
        return any(carries_unit(cell) for cell in values if type(cell) not in _PLAIN_TYPES)
    return kind == "m"


def is_missing(cell: Any) -> bool:
    """True for None, NaN, NaT, and pandas' NA."""
    if cell is None or type(cell).__name__ in ("NAType", "NaTType"):
        return True
    return isinstance(cell, (float, np.floating, np.timedelta64, np.datetime64)) and bool(cell != cell)


def cells(values: Iterable[Any]) -> NDArray[np.object_]:
    """The values as they are. np.array would drop their units, and spread nested ones."""
    listed = list(values)
    array = np.empty(len(listed), dtype=object)
    for position, cell in enumerate(listed):
        array[position] = cell
    return array


def _vector(values: Any, name: str) -> NDArray[Any]:
    if isinstance(values, (str, bytes, Mapping, Set)):
        raise ValueError(f"{name} must be an array or a list of numbers, not a {type(values).__name__}.")
    if isinstance(values, np.ma.MaskedArray) and np.ma.is_masked(values):
        raise ValueError(f"{name} has masked values. Remove or fill them first.")
    if isinstance(values, Iterator):
        values = list(values)
    array = _of_list(values) if isinstance(values, (list, tuple)) else np.asarray(values)
    if array.ndim == 2 and array.shape[1] == 1:
        return array[:, 0]
    if array.ndim != 1:
        found = "is a single value" if array.ndim == 0 else f"has the shape {array.shape}"
        raise ValueError(f"{name} must have one dimension, but it {found}.")
    return array


def _of_list(values: Any) -> NDArray[Any]:
    types = set(map(type, values))
    if len(types) == 1 and types <= _PLAIN_TYPES:
        array = np.asarray(values)
        # NumPy rounds a list of ints to floats if no one integer type holds them all.
        if types != {int} or array.dtype.kind != "f":
            return array
    return cells(values)


def _real(value: Any, name: str) -> float:
    if isinstance(value, np.ndarray) and value.ndim == 0 and not is_quantity(value):
        value = value[()]
    if not isinstance(value, numbers.Real) or isinstance(value, (bool, np.timedelta64)):
        raise ValueError(f"{name} holds a {type(value).__name__} where a real number is needed.")
    try:
        return float(value)
    except OverflowError:
        raise ValueError(f"{name} holds a number that is too large.") from None


def _in_unit(quantity: Any, unit: str, name: str) -> tuple[Any, float]:
    """The magnitude, and the size of its unit. They are multiplied later in float64, as a float32 product would move spikes."""
    try:
        if hasattr(quantity, "rescale"):
            return quantity.magnitude, float(quantity.units.rescale(unit).magnitude)
        if hasattr(quantity, "m_as"):
            return quantity.magnitude, float((1.0 * quantity.units).m_as(unit))
        return quantity.value, float(quantity.unit.to(unit))
    except (ValueError, TypeError) as cause:
        raise ValueError(f"{name} has a unit that cannot be turned into {unit}: {cause}") from None


def _timedeltas(array: NDArray[Any], name: str) -> NDArray[np.float64]:
    if np.datetime_data(array.dtype)[0] in ("generic", "Y", "M"):
        raise ValueError(f"{name} is {array.dtype}, which has no length in seconds. Give it a unit such as ms.")
    return _packed(array / np.timedelta64(1, "s"), np.float64)


def _expect_numbers(array: NDArray[Any], name: str) -> None:
    if array.dtype.kind in "iuf":
        return
    remedies = {"M": " Subtract the recording's start from dates.", "b": " For the positions of true values, use np.flatnonzero."}
    raise ValueError(f"{name} must hold real numbers, not {array.dtype}.{remedies.get(array.dtype.kind, '')}")


def _expect_whole(array: NDArray[Any], name: str) -> None:
    is_whole = np.isfinite(array) & (array == np.floor(array))
    if not is_whole.all():
        position = int(np.argmin(is_whole))
        raise ValueError(f"{name}[{position}] is {array[position]}, which is not a whole number.")
    exact = 2 ** (np.finfo(array.dtype).nmant + 1)
    if _outside(array, -exact, exact):
        raise ValueError(f"{name} holds numbers too large to be exact as {array.dtype}. Give integers.")


def _outside(array: NDArray[Any], least: int, most: int) -> bool:
    return array.size > 0 and (int(array.min()) < least or int(array.max()) > most)


def _packed(array: NDArray[Any], dtype: Any) -> NDArray[Any]:
    return np.require(array, dtype, ["C_CONTIGUOUS", "ALIGNED"])
