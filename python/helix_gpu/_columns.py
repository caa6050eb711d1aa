"""Turns the columns of a table into those that the bridge takes: float64, int64, bool, or a list of str."""
from __future__ import annotations

import numbers
from collections.abc import Iterable, Mapping, Set, Sized
from typing import Any, List, Union

import numpy as np
from numpy.typing import NDArray

from . import _arrays

Column = Union[NDArray[Any], List[str]]


def columns_of(table: Any, name: str) -> dict[str, Column]:
    """The plain columns of a mapping, DataFrame or structured array. Nested ones are passed over, as they are in files."""
    converted = {title: column(values, title) for title, values in named_columns(table, name).items()}
    return {title: values for title, values in converted.items() if values is not None}


def named_columns(table: Any, name: str) -> dict[str, Any]:
    """A table's columns as they are, by name."""
    if isinstance(table, np.ndarray) and table.dtype.names:
        pairs = [(title, table[title]) for title in table.dtype.names]
    elif hasattr(table, "items"):
        pairs = list(table.items())
    elif hasattr(table, "columns"):
        pairs = [(title, table[title]) for title in getattr(table, "column_names", table.columns)]
    else:
        raise ValueError(f"{name} must be a DataFrame, or a mapping of names to columns, not a {type(table).__name__}.")
    named: dict[str, Any] = {}
    for title, values in pairs:
        if str(title) in named:
            raise ValueError(f"{name} has two columns named {str(title)!r}. Rename one.")
        named[str(title)] = values
    return named


def column(values: Any, name: str) -> Column | None:
    """One column, or None if it is nested or complex. A missing value becomes NaN, or empty text."""
    if _arrays.is_time_series(values) and not hasattr(values, "d"):
        return _arrays.seconds(values, name)
    if _arrays.is_quantity(values):
        values = _without_unit(values, name)
    if isinstance(values, (str, bytes, Mapping, Set)) or not isinstance(values, Iterable) or getattr(values, "ndim", 1) == 0:
        raise ValueError(f"The column {name!r} must be a list or array with one value a row, not a {type(values).__name__}.")
    # pandas' own types, such as categories and nullable integers, keep their missing values only cell by cell.
    if not isinstance(getattr(values, "dtype", None), np.dtype):
        return _of_cells(list(values.to_pylist() if hasattr(values, "to_pylist") else values), name)
    array = np.asanyarray(values)
    if array.ndim == 2 and array.shape[1] == 1:
        array = np.ravel(array)
    if array.ndim != 1 or array.dtype.kind in "cV":
        return None
    if np.ma.is_masked(array):
        return _of_cells([None if cell is np.ma.masked else cell for cell in array], name)
    if array.dtype.kind in "fm":
        return _arrays.seconds(array, name)
    if array.dtype.kind == "b":
        return np.ascontiguousarray(array)
    if array.dtype.kind == "i":
        return _arrays.whole(array, name, np.int64)
    return _of_cells(list(array), name)


def as_array(values: Column) -> NDArray[Any]:
    """A column from the bridge, as users get it."""
    return values if isinstance(values, np.ndarray) else np.array(values, dtype=str)


def _without_unit(quantity: Any, name: str) -> Any:
    """A time in seconds; anything else, such as a depth, in the unit that it has."""
    try:
        return _arrays.seconds(quantity, name) if quantity.ndim else _arrays.second(quantity, name)
    except ValueError:
        return np.asarray(quantity)[()]


def _of_cells(cells: list[Any], name: str) -> Column | None:
    cells = [_plain(cell, name) for cell in cells]
    present = [cell for cell in cells if cell is not None]
    is_complete = len(present) == len(cells)
    if any(isinstance(cell, (Sized, complex)) and not isinstance(cell, str) for cell in present):
        return None
    if present and is_complete and all(isinstance(cell, bool) for cell in present):
        return np.array(cells, dtype=bool)
    if is_complete and all(type(cell) is int and -2 ** 63 <= cell < 2 ** 63 for cell in present):
        return np.array(cells, dtype=np.int64)
    if all(type(cell) is float or (type(cell) is int and abs(cell) <= _arrays.LARGEST_EXACT) for cell in present):
        return np.array([np.nan if cell is None else cell for cell in cells], dtype=np.float64)
    return ["" if cell is None else str(cell) for cell in cells]


def _plain(cell: Any, name: str) -> Any:
    """A cell as None, bool, int, float or str, where it is one of those."""
    if _arrays.is_quantity(cell):
        cell = _without_unit(cell, name)
    if cell is np.ma.masked or _arrays.is_missing(cell):
        return None
    if isinstance(cell, np.ndarray) and cell.ndim == 0:
        return _plain(cell[()], name)
    if isinstance(cell, bytes):
        return cell.decode("utf-8", "backslashreplace")
    if isinstance(cell, (bool, np.bool_)):
        return bool(cell)
    if not isinstance(cell, Sized) and _arrays.carries_unit(cell):
        return _arrays.second(cell, name)
    if isinstance(cell, numbers.Integral):
        return int(cell)
    return float(cell) if isinstance(cell, numbers.Real) else cell
