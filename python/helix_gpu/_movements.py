"""Hands paths of movement that are in memory to the engine, which reads them from a table file."""
from __future__ import annotations

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from . import _arrays, _columns


@contextmanager
def as_file(paths: Any) -> Iterator[Any]:
    """A file or a series' name as it is; a table as a CSV file that lasts as long as the block."""
    if paths is None or isinstance(paths, (str, os.PathLike)):
        yield paths
        return
    trial, x, y = _points(paths)
    with tempfile.TemporaryDirectory(prefix="helix-") as folder:
        path = os.path.join(folder, "paths.csv")
        with open(path, "w", encoding="ascii") as file:
            file.write("trial,x,y\n")
            file.writelines(f"{row},{across!r},{up!r}\n" for row, across, up in zip(trial, x, y))
        yield path


def _points(paths: Any) -> tuple[list[int], list[float], list[float]]:
    table = {name.lower(): values for name, values in _columns.named_columns(paths, "paths").items()}
    if not {"trial", "x", "y"} <= table.keys():
        raise ValueError(f"paths needs the columns trial (the row, from 0), x and y, but has {', '.join(list(table)[:12])}.")
    trial = _arrays.whole(table["trial"], "The column trial of paths", np.int64).tolist()
    x = _coordinates(table["x"], "x")
    y = _coordinates(table["y"], "y")
    if not len(trial) == len(x) == len(y):
        raise ValueError(f"The columns of paths differ in length: trial has {len(trial)}, x {len(x)} and y {len(y)}.")
    return trial, x, y


def _coordinates(values: Any, name: str) -> list[float]:
    column = _columns.column(values, name)
    if not isinstance(column, np.ndarray):
        raise ValueError(f"The column {name} of paths must hold one real number a row.")
    return column.astype(np.float64).tolist()
