"""The tables of a result as pandas DataFrames."""
from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._dimensions import dimensions, free_name

_Columns = dict[str, NDArray[Any]]
_Reader = Callable[[str], NDArray[Any]]

# In the order in which they are the default.
_AXES = {
    "spikes": ("spike",), "members": ("member",), "events": ("event",), "fingerprints": ("trial", "helix"),
    "pairs": ("pair", "helix"), "labels": ("label", "helix"), "trials": ("trial",), "neurons": ("neuron",),
}


def frame(names: list[str], read: _Reader, summary: Mapping[str, Any], table: str | None) -> Any:
    """One table, reading only the datasets that it needs."""
    import pandas

    offered = _offered(names, summary)
    table = offered[0] if table is None else table
    if table not in offered:
        raise ValueError(f"This result has no table {table!r}, only {', '.join(offered)}.")
    if table == "verdicts":
        return pandas.DataFrame.from_dict(summary["verdicts"], orient="index").rename_axis("question")
    if table == "summary":
        return pandas.json_normalize(dict(summary))
    if table not in _AXES:
        return pandas.DataFrame(summary[table])
    axes = _AXES[table]
    return pandas.DataFrame(_along(axes[0], names, read) if len(axes) == 1 else _by_helix(axes[0], names, read))


def _offered(names: list[str], summary: Mapping[str, Any]) -> list[str]:
    present = {dimensions(name, names) for name in names}
    tables = [table for table, axes in _AXES.items() if axes in present]
    # Columns that only describe the input are no finding.
    last = ["neurons"] if "cluster" in names or "predicted" in names else ["trials", "neurons"]
    return [
        *(["verdicts"] if summary.get("verdicts") else []),
        *(table for table in tables if table not in last),
        *(key for key in ("devices", "cases") if isinstance(summary.get(key), list)),
        "summary",
        *(table for table in tables if table in last),
    ]


def _along(axis: str, names: list[str], read: _Reader) -> _Columns:
    """The datasets with one entry for each place on the axis."""
    own = [name for name in names if dimensions(name, names) == (axis,)]
    found = {name: read(name) for name in own if "/" not in name}
    if axis == "trial" and "embedding" in names:
        found.update({f"embedding_{number}": values for number, values in enumerate(read("embedding").T, 1)})
    grouped = {name.removeprefix("sequences/").partition("/")[2]: read(name) for name in own if "/" in name}
    return _joined(grouped, found, axis)


def _by_helix(axis: str, names: list[str], read: _Reader) -> _Columns:
    """A row for each place on the axis and each helix."""
    matrices = {name: read(name) for name in names if dimensions(name, names) == (axis, "helix")}
    rows, width = next(iter(matrices.values())).shape
    found = {"helix": np.tile(read("helices"), rows), **{name: values.ravel() for name, values in matrices.items()}}
    if axis == "trial":
        keys = _along(axis, [name for name in names if name.startswith("trials/")], read)
    elif axis == "pair":
        first, second = read("labels")[read("pairs")].T
        keys = {"first": first, "second": second}
    else:
        keys = {"label": read("labels")}
    return _joined({name: np.repeat(values, width) for name, values in keys.items()}, found, axis)


def _joined(described: _Columns, found: _Columns, prefix: str) -> _Columns:
    columns: _Columns = {}
    for name, values in described.items():
        columns[free_name(name, prefix, [*found, *columns])] = values
    return {**columns, **found}
