"""The transform on arrays."""
from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, _calls
from ._options import Compute, Resources, documents

if TYPE_CHECKING:
    from typing_extensions import Unpack


@documents(Compute, Resources)
def transform(
    times: ArrayLike, neurons: ArrayLike, offsets: ArrayLike, start: ArrayLike, stop: ArrayLike, neuron_count: int,
    **options: Unpack[Compute],
) -> NDArray[np.complexfloating[Any, Any]]:
    """Compute the fingerprints of spikes that are already grouped by trial.

    Contiguous arrays of the types below are not copied; others are converted.

    Args:
        times: Each spike's time in seconds (float64), in any order within its trial.
        neurons: Each spike's neuron, as a position from 1 to neuron_count (int32).
        offsets: Trial i owns the spikes from offsets[i] up to offsets[i + 1] (int64).
        start: Each trial's start, on the clock of times (float64).
        stop: Each trial's stop. Spikes outside [start, stop) are left out.
        neuron_count: N, silent neurons included.

    Returns:
        mu [trials, helices], complex64 or in double precision complex128. Column c holds helix c + 1, unless helices is given.
    """
    return _calls.call(
        "transform_arrays", options,
        times=_arrays.seconds(times, "times"),
        neurons=_arrays.whole(neurons, "neurons", np.int32),
        offsets=_arrays.whole(offsets, "offsets", np.int64),
        start=_arrays.seconds(start, "start"),
        stop=_arrays.seconds(stop, "stop"),
        neuron_count=_arrays.integer(neuron_count, "neuron_count"))
