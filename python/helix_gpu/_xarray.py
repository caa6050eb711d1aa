"""A result as an xarray Dataset."""
from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from numpy.typing import NDArray

from ._dimensions import dimensions, free_name

_INDEXES = {"helices": "helix", "labels": "label", "neurons/id": "neuron"}


def dataset(datasets: Mapping[str, NDArray[Any]], summary: Mapping[str, Any]) -> Any:
    """The datasets as variables, the columns as coordinates, and the summary's plain values as attributes."""
    import xarray

    # A trace's own columns are named trial, neuron and helix, so it cannot have those dimensions as well.
    if "residual" in datasets:
        datasets = {name: values for name, values in datasets.items() if dimensions(name, datasets) == ("spike",)}
    axes = _axes(datasets)
    taken = {*datasets, *(axis for names in axes.values() for axis in names)}
    variables, coordinates = {}, {}
    for name, values in datasets.items():
        group, _, title = name.partition("/")
        if name in _INDEXES and axes[name] == (_INDEXES[name],):
            coordinates[_INDEXES[name]] = (axes[name], values)
        elif group in ("trials", "neurons"):
            title = free_name(title, group[:-1], taken)
            taken.add(title)
            coordinates[title] = (axes[name], values)
        else:
            variables[name.replace("/", "_")] = (axes[name], values)
    if "label" in coordinates and axes.get("confusion") == ("label", "predicted_label"):
        coordinates["predicted_label"] = (("predicted_label",), datasets["labels"])
    attributes = {key: value for key, value in summary.items() if isinstance(value, (str, int, float))}
    return xarray.Dataset(variables, coordinates, attributes)


def _axes(datasets: Mapping[str, NDArray[Any]]) -> dict[str, tuple[str, ...]]:
    """A dataset that does not fit the known dimensions gets its own."""
    sizes: dict[str, int] = {}
    axes = {}
    for name, values in datasets.items():
        known = dimensions(name, datasets)
        fits = len(known) == values.ndim and all(sizes.setdefault(axis, size) == size for axis, size in zip(known, values.shape))
        axes[name] = known if fits else tuple(f"{name.replace('/', '_')}_{axis}" for axis in range(values.ndim))
    return axes
