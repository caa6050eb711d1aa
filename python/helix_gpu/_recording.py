"""A recording: spikes in a file or in memory."""
from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal, NoReturn

from numpy.typing import ArrayLike

from . import _arrays, _bridge, _calls, _columns, _intervals, _options, _units
from ._options import FilePath, Numbers, Resources, Source, Table, Time, TimeUnit, documents
from ._results import Result
from ._trials import Trials

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Recording:
    """The spikes of some neurons. Make one from spikes in memory, or with helix_gpu.open from a file.

    Give either units, or times and neurons. Times are seconds, unless they carry a unit.

    Args:
        units: A spike train for each neuron, in helix order: a list (ids from 1), a mapping (whole keys are the ids; other
            keys become the column name, with ids from 1), a pynapple TsGroup, Neo trains or their Segment, or a SpikeInterface
            sorting (text ids become the column name, with ids from 0). Metadata, annotations and properties become columns.
        times: Each spike's time. Contiguous float64 is not copied, so leave it unchanged while the recording is in use.
        neurons: Each spike's neuron id. Contiguous int32 and int64 are not copied. The order is by ascending id.
        columns: Further neuron columns for units, as a mapping or DataFrame with a row for each unit.
        segment: The segment of a sorting that has several, from 0.
        time_unit: The unit of plain numbers: "s" (the default), "ms" or "samples".
        sample_rate: In Hz, for times in samples.
        time_offset: Seconds added to every spike time.
        quiet: Show no progress. Warnings stay.
    """

    _handle: Any
    _title: str
    _is_closed = False
    _id_of_name: Mapping[str, int] = {}

    def __init__(
        self, units: Any = None, *, times: ArrayLike | None = None, neurons: ArrayLike | None = None,
        columns: Table = None, segment: int | None = None, time_unit: TimeUnit | None = None,
        sample_rate: float | None = None, time_offset: Time = None, quiet: bool = False,
    ) -> None:
        if units is not None and times is None and neurons is None:
            spikes = _units.of_units(units, segment)
        elif units is not None or times is None or neurons is None:
            raise ValueError("Give either units, a spike train for each neuron, or both times= and neurons=.")
        elif columns is not None or segment is not None:
            raise ValueError("columns and segment go with units, not with times= and neurons=.")
        else:
            spikes = _units.of_pairs(times, neurons)
        if spikes.in_seconds and (time_unit not in (None, "s") or sample_rate is not None):
            raise ValueError("These spike times carry their own unit. Leave out time_unit and sample_rate.")
        if columns is not None:
            _units.add_columns(spikes, _columns.columns_of(columns, "columns"))
        options = dict(time_unit=time_unit, sample_rate=sample_rate, time_offset=time_offset, quiet=quiet)
        self._id_of_name = spikes.id_of_name
        self._title = f"{len(spikes.times):,} spikes"
        self._handle = _calls.call(
            "of_arrays", options, times=spikes.times, ids=spikes.ids, listed=spikes.listed, columns=spikes.columns)
        # The engine reads the arrays in place. They hang on the handle, as a job abandoned by Ctrl-C keeps only that.
        self._handle.keeps = spikes

    def info(self, *, quiet: bool = False) -> Result:
        """Show what the recording holds: neurons, spikes, neuron_columns and tables. Print the result to read it."""
        return _calls.wrapped(_bridge.call("info", quiet=quiet, recording=self._handle))

    def trials(
        self, trials: FilePath | Table = None, *, start: ArrayLike | None = None, stop: ArrayLike | None = None,
        columns: Table = None, trials_where: str | Iterable[str] | None = None, align: str | None = None,
        window: tuple[Time, Time] | None = None, sliding: tuple[Time, Time] | None = None, keep_invalid: bool = False,
        spike_clock: Literal["session", "trial"] | None = None, neurons: Numbers | Iterable[str] | FilePath | None = None,
        neurons_where: str | Iterable[str] | None = None, order_by: str | None = None, keep_noise: bool = False,
        events: Literal["spikes", "bursts"] | None = None, burst_sigma: Time = None, burst_threshold: float | None = None,
        quiet: bool = False,
    ) -> Trials:
        """Choose the windows and the neurons to analyse.

        Args:
            trials: A DataFrame or mapping of columns, a pynapple IntervalSet, a Neo Epoch, a table file, the name of an
                NWB table, or "none". Default: the recording's own trials.
            start: Each trial's start, in place of a table.
            stop: Each trial's stop.
            columns: Further trial columns, such as labels, as a mapping or DataFrame. None and NaN are missing values.
            trials_where: Only trials such as "side=left" or "delay>0.5". A list requires several.
            align: The column of the event that window counts from. Default: the trial's start.
            window: (from, to) in seconds from the event; with no trials, on the recording's clock. Default: start to stop.
            sliding: (width, step) of whole windows within each trial, or along the recording.
            keep_invalid: Keep windows that overlap NWB's invalid_times.
            spike_clock: Whose start the times count from, for spikes stored by trial: "session" or "trial".
            neurons: Exactly these ids (or keys of units) in this order, silent or not; or a table file with an id column.
            neurons_where: Only neurons such as "KSLabel=good" or "depth<900". A list requires several.
            order_by: Order the neurons by a column; "-depth" orders downwards.
            keep_noise: Keep clusters that are labelled noise or unsorted.
            events: "spikes" (the default), or "bursts" for one event a burst.
            burst_sigma: The Gaussian that smooths a neuron's rate, in seconds. Default 0.1.
            burst_threshold: A burst is above this share of the neuron's peak rate. Default 0.8.
            quiet: Show no progress. Warnings stay.
        """
        table = {}
        if trials is not None and not isinstance(trials, (str, os.PathLike)):
            table = _intervals.trial_columns(trials)
            trials = None
            if not table:
                raise ValueError("trials has no columns. It needs each trial's start and stop, or an event to align to.")
        if columns is not None:
            table.update(_columns.columns_of(columns, "columns"))
        options = dict(
            trials=trials, trials_where=trials_where, align=align, window=window, sliding=sliding, keep_invalid=keep_invalid,
            spike_clock=spike_clock, neurons=self._ids(neurons), neurons_where=neurons_where, order_by=order_by,
            keep_noise=keep_noise, events=events, burst_sigma=burst_sigma, burst_threshold=burst_threshold, quiet=quiet)
        reply = _calls.call(
            "trials", options, recording=self._handle, columns=table or None,
            start=None if start is None else _arrays.seconds(start, "start"),
            stop=None if stop is None else _arrays.seconds(stop, "stop"))
        return Trials(self._handle, reply)

    @documents(Resources)
    def sequences(
        self, duration: Time, label: str | None = None, *, alpha: float | None = None, seed: int | None = None,
        output: FilePath | None = None, force: bool = False, tables: FilePath | None = None, figure: FilePath | None = None,
        **options: Unpack[Resources],
    ) -> Result:
        """Learn the orders in which neurons repeatedly fire, in the recording's own trials or else in all of it.

        This is short for trials().sequences(...); Trials.sequences describes the arguments and the result.
        """
        return self.trials(quiet=options.get("quiet", False)).sequences(
            duration, label, alpha=alpha, seed=seed, output=output, force=force, tables=tables, figure=figure, **options)

    def close(self) -> None:
        """Close the recording's files. Results stay valid; its Trials can no longer be analysed."""
        if not self._is_closed:
            _bridge.call("close", quiet=True, recording=self._handle)
            self._is_closed = True

    def __enter__(self) -> Recording:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<{'closed ' if self._is_closed else ''}Recording of {self._title}>"

    def __reduce__(self) -> NoReturn:
        raise TypeError(
            "A Recording cannot be pickled or copied, as it lives in this process's engine. "
            "Send its path or arrays, and open it in the other process. Results can be pickled.")

    def _ids(self, neurons: Any) -> Any:
        """The neurons option, with names replaced by their ids."""
        if not _options.is_several(neurons) or isinstance(neurons, range) or _arrays.is_quantity(neurons):
            return neurons
        chosen = list(neurons)
        if not any(isinstance(neuron, str) for neuron in chosen):
            return chosen
        unknown = [neuron for neuron in chosen if str(neuron) not in self._id_of_name]
        if unknown:
            raise ValueError(
                f"neurons names {str(unknown[0])!r}, which is not a key of the units in memory. Give ids, or use neurons_where.")
        return [self._id_of_name[str(neuron)] for neuron in chosen]


@documents(Source)
def open(path: FilePath | Iterable[FilePath], *more: FilePath, **options: Unpack[Source]) -> Recording:
    """Open a recording. Use it in a with block, or call close(), to let go of its files at once.

    Args:
        path: NWB, SONATA, NEST, MATLAB, a text table, a trial file, or the output of Kilosort, Phy, ALF, SpikeInterface or
            Neuroscope. Give several paths, or a list, for several probes.
    """
    paths = [*_options.file_list(path), *more]
    recording = Recording.__new__(Recording)
    recording._handle = _calls.call("open", options, paths=paths)
    recording._title = ", ".join(repr(str(one)) for one in paths)
    return recording
