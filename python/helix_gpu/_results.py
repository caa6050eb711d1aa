"""What a command returns."""
from __future__ import annotations

import html
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _bridge, _columns, _pandas, _xarray

if TYPE_CHECKING:
    import pandas
    import xarray

# Files hold these as bytes, which as an index would choose by position and not by truth.
_MASKS = ("differs", "hulls_disjoint")
_TABLES = ("trials", "neurons")
_HEADLINES = ("accuracy", "chance", "distance_ratio", "misclustered", "p", "seconds", "passed", "spikes")
_MOST_SHOWN = 3


class Result:
    """A command's datasets as NumPy arrays, and its JSON keys, all as attributes. dir() lists them, and print() sums them up.

    A name is looked up in this order: trials and neurons, which map column names to arrays; a dataset; a JSON key; a group of
    datasets, such as members. result["members/lag"] reaches any dataset, and result.summary any JSON key.
    A result needs nothing of its recording, and can be pickled.

    Attributes:
        command: The command that made it.
        summary: The command's JSON object.
        provenance: The version, input, options and device, or None.
        output: The file or folder that holds it, or None.
    """

    command: str
    summary: dict[str, Any]
    provenance: dict[str, Any] | None
    output: str | None

    if TYPE_CHECKING:
        mu: NDArray[np.complexfloating[Any, Any]]
        helices: NDArray[np.int32]
        p_fdr: NDArray[np.float64]
        p_fwer: NDArray[np.float64]
        p_session: NDArray[np.float64]
        p_timing: NDArray[np.float64]
        p_magnitude: NDArray[np.float64]
        differs: NDArray[np.bool_]
        distance: NDArray[np.floating[Any]]
        embedding: NDArray[np.float64]
        eigenvalues: NDArray[np.float64]
        cluster: NDArray[np.int32]
        confusion: NDArray[np.integer[Any]]
        members: dict[str, NDArray[Any]]
        events: dict[str, NDArray[Any]]
        accuracy: float
        chance: float
        warnings: list[str]

    def __init__(self, reply: Mapping[str, Any]) -> None:
        self.command = reply.get("command") or "load"
        self.summary = reply.get("summary") or {}
        self.provenance = reply.get("provenance")
        self.output = reply.get("output")
        self._text = "\n".join(reply.get("text") or [])
        self._html: str = reply.get("html") or ""
        self._datasets = {name: _as_array(name, values) for name, values in (reply.get("datasets") or {}).items()}
        self._unread = {name: tuple(shape) for name, shape in (reply.get("unread") or {}).items()}
        self._data = reply.get("data") if self._unread else None

    def to_xarray(self) -> xarray.Dataset:
        """The datasets with named dimensions, such as trial and helix, and the trial and neuron columns as coordinates."""
        return _xarray.dataset(self._all_datasets(), self.summary)

    def to_pandas(self, table: str | None = None) -> pandas.DataFrame:
        """One table of the result as a DataFrame.

        Args:
            table: The default is the first of these that the result has.
                "verdicts": a row for each question of a report.
                "spikes": for each spike of a trace.
                "members", "events": for each neuron, or each event, of each sequence.
                "fingerprints": for each trial and helix, with mu and the p-values.
                "pairs", "labels": for each pair of labels, or each label, and helix.
                "trials": for each trial, with its cluster, embedding or predicted label. It is the default only with those.
                "devices", "cases": for each device, or each case of verify.
                "summary": one row of the JSON keys.
                "neurons": for each neuron.
        """
        return _pandas.frame(self._names(), self._dataset, self.summary, table)

    def __getitem__(self, name: str) -> Any:
        names = self._names()
        if name in names:
            return self._dataset(name)
        prefix = f"{name}/"
        members = [path for path in names if path.startswith(prefix)]
        if name in self.summary and not (members and name in _TABLES):
            return self.summary[name]
        if not members:
            raise KeyError(name)
        return {path[len(prefix):]: self._dataset(path) for path in members}

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or "summary" not in vars(self):
            raise AttributeError(name)
        if name not in self:
            raise AttributeError(f"This result of {self.command} has no {name!r}, only {', '.join(self)}.")
        return self[name]

    def __iter__(self) -> Iterator[str]:
        return iter(dict.fromkeys([*(path.split("/")[0] for path in self._names()), *self.summary]))

    def __contains__(self, name: object) -> bool:
        return name in self._names() or name in list(self)

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *(name for name in self if name.isidentifier())})

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_datasets": self._all_datasets(), "_unread": {}, "_data": None}

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {self.command}: {', '.join(self._highlights())}>"

    def __str__(self) -> str:
        return self._text or repr(self)

    def _highlights(self) -> list[str]:
        shapes = {**{name: values.shape for name, values in self._datasets.items()}, **self._unread}
        figures = [(name, self.summary.get(name)) for name in _HEADLINES if name not in shapes]
        shown = [f"{name} {value:.3g}" for name, value in figures if isinstance(value, float)]
        shown += [f"{name} {value}" for name, value in figures if isinstance(value, int)]
        widest = sorted((name for name in shapes if "/" not in name), key=lambda name: -len(shapes[name]))
        arrays = [f"{name} {list(shapes[name])}" for name in widest]
        return [*arrays[:_MOST_SHOWN], *shown[:_MOST_SHOWN]] or list(self)[:_MOST_SHOWN]

    def _names(self) -> list[str]:
        return list(dict.fromkeys([*self._datasets, *self._unread]))

    def _dataset(self, name: str) -> NDArray[Any]:
        if name not in self._datasets:
            self._datasets[name] = _as_array(name, _bridge.call("read", data=self._data, name=name))
        return self._datasets[name]

    def _all_datasets(self) -> dict[str, NDArray[Any]]:
        return {name: self._dataset(name) for name in self._names()}


class Report(Result):
    """The Result of analyze, which also shows its page of figures in a notebook.

    Attributes:
        verdicts: For each question, its answer ("yes", "not found" or "cannot tell") and p.
    """

    if TYPE_CHECKING:
        verdicts: dict[str, dict[str, Any]]

    def _repr_html_(self) -> str:
        # The frame keeps the page's styles out of the notebook.
        style = "width: 100%; height: 80vh; min-height: 600px; border: 0; background: white"
        return f'<iframe title="Helix report" sandbox="" style="{style}" srcdoc="{html.escape(self._html)}"></iframe>'

    def _highlights(self) -> list[str]:
        verdicts = self.summary.get("verdicts") or {}
        return [f"{question} {verdict['answer']}" for question, verdict in verdicts.items()] or super()._highlights()


def _as_array(name: str, values: _columns.Column) -> NDArray[Any]:
    array = _columns.as_array(values)
    return array.astype(bool, copy=False) if name in _MASKS else array
