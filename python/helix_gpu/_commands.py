"""The commands that belong to no one recording."""
from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any

from . import _bridge, _calls, _movements, _options
from ._options import Compute, FilePath, Resources, Source, Table, Time, documents
from ._results import Result
from ._trials import Trials

if TYPE_CHECKING:
    from typing_extensions import Unpack


@documents(Source)
def info(path: FilePath | Iterable[FilePath], *more: FilePath, **options: Unpack[Source]) -> Result:
    """Show what a file holds: neurons, spikes, neuron_columns, tables and choices. Print the result to read it.

    Args:
        path: What open takes.
    """
    return _calls.result("inspect", options, paths=[*_options.file_list(path), *more])


def load(path: FilePath, *, quiet: bool = False) -> Result:
    """Read a result that Helix wrote: an HDF5 file, a report's folder, or the CSV file of trace.

    A large dataset is read when it is first asked for, so keep the file until then.
    """
    return _calls.wrapped(_bridge.call("load", quiet=quiet, path=path))


@documents(Compute, Resources)
def paths(
    trials: Trials | Iterable[Trials], label: str, paths: FilePath | Table | Sequence[FilePath | Table], *,
    dimensions: int | None = None, seed: int | None = None, **options: Unpack[Compute],
) -> Result:
    """Test whether trials that cluster with another label also moved like it, pooled over recordings.

    Args:
        trials: The Trials of each recording.
        label: The trial column that holds the conditions.
        paths: A list with each recording's paths, as Trials.paths takes them; or the name of one SpatialSeries for all.
        dimensions: Dimensions of the embedding. Default 3.
        seed: The seed of all random numbers. Default 0.

    Returns:
        misclustered, to_predicted, to_true and p.
    """
    pooled = [trials] if isinstance(trials, Trials) else list(trials)
    if not all(isinstance(one, Trials) for one in pooled):
        raise ValueError("trials must be a list of Trials, such as [monday.trials(), tuesday.trials()].")
    is_series = isinstance(paths, str) and not os.path.exists(paths)
    sources = list(paths) if isinstance(paths, (list, tuple)) else [paths] * (len(pooled) if is_series else 1)
    if len(sources) != len(pooled):
        raise ValueError(f"paths has {len(sources)} entries for {len(pooled)} recordings. Give one each, or one series for all.")
    own = dict(dimensions=dimensions, seed=seed)
    with ExitStack() as files:
        recordings = [[one._handle, files.enter_context(_movements.as_file(source))] for one, source in zip(pooled, sources)]
        result = _calls.result("paths", {**options, **own}, recordings=recordings, label=label)
    return result


def merge(
    parts: Iterable[FilePath], output: FilePath, *, force: bool = False, remove_parts: bool = False,
    memory: int | str | None = None, quiet: bool = False,
) -> Result:
    """Join the shards of a job into one result.

    Args:
        parts: Every file that shard= wrote for the job, in any order.
        output: The fingerprint file to write.
        force: Replace the output even if Helix did not write it.
        remove_parts: Delete the parts once the output is complete.
        memory: Working memory, in bytes or as "2G". Default "1G".
        quiet: Show no progress. Warnings stay.
    """
    options = dict(force=force, remove_parts=remove_parts, memory=memory, quiet=quiet)
    return _calls.result("merge", options, parts=_options.file_list(parts), output=output)


def simulate(
    output: FilePath, *, neurons: int | None = None, trials: int | None = None, condition: Iterable[Any] | None = None,
    interleave: bool = False, sequences: int | None = None, members: int | None = None, length: Time = None,
    interval: Time = None, share: float | None = None, jitter: Time = None, rate: float | None = None, duration: Time = None,
    seed: int | None = None, force: bool = False, quiet: bool = False,
) -> Result:
    """Write random spikes: trials with planted helices, or a continuous recording with planted sequences.

    Args:
        output: The file to write, for open.
        neurons: Default 100, or 150 with sequences.
        trials: Trials, shared equally among the conditions. Default 75.
        condition: Each condition's helices. A helix may be (k, delay as a share of the window), so [2, [8, (3, 0.25)], []]
            is helix 2, helix 8 with a delayed helix 3, and none. Default: three conditions with one helix each.
        interleave: Mix the conditions in a random order. Default: one block of each.
        sequences: Write a continuous recording with this many sequences among shuffled neurons, in place of trials.
        members: The neurons of each sequence. Default 30.
        length: The seconds of the continuous recording. Default 300.
        interval: The mean seconds from one event of a sequence to its next. Default: 6 durations.
        share: The share of the planted spikes that is fired. Default 0.8.
        jitter: The standard deviation of a planted spike's time, in seconds. Default 0.01.
        rate: Random spikes a second for each neuron. Default 2, or 1 with sequences.
        duration: The seconds of a trial, or of one sequence. Default 1.
        seed: The seed of all random numbers. Default 0.
        force: Replace the output even if Helix did not write it.
        quiet: Show no progress. Warnings stay.
    """
    options = dict(
        neurons=neurons, trials=trials, condition=condition, interleave=interleave, sequences=sequences, members=members,
        length=length, interval=interval, share=share, jitter=jitter, rate=rate, duration=duration, seed=seed,
        force=force, quiet=quiet)
    return _calls.result("simulate", options, output=output)


def devices(*, quiet: bool = False) -> Result:
    """List the devices, and say why any cannot be used. The result's devices has each one's name, usable and problem."""
    return _calls.wrapped(_bridge.call("devices", quiet=quiet))


def verify(device: str | None = None, *, quick: bool = False, quiet: bool = False) -> Result:
    """Check every kernel on a device against the reference, and time it beside the CPU.

    Args:
        device: The device to check. Default: the GPU that "auto" would take, else the CPU.
        quick: Small sizes only, as the emulator and the reference always take.
        quiet: Show no progress. Warnings stay.

    Returns:
        passed, and cases, with each one's error and seconds.
    """
    return _calls.result("verify", dict(device=device, quick=quick, quiet=quiet))
