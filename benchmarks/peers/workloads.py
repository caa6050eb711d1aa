"""Benchmark inputs: Poisson spikes in the trial-file and NWB layouts of docs/formats.md."""
from pathlib import Path

import h5py
import numpy as np

# The sliding windows, and the stretch of the recording that they cover, in seconds.
SLIDING_WIDTH, SLIDING_STEP, SLIDING_LENGTH = 0.5, 0.005, 300

# name: (neurons, trials, window in seconds, rate in Hz)
TRIAL_FILES = {
    "utah": (283, 40_000, 0.2, 10),
    "pow2": (4_096, 6_000, 0.1, 10),
    "probe": (10_007, 1_000, 1.0, 5),
    "brain": (1_000_003, 20, 1.0, 2),
    "null": (1_009, 200, 0.5, 10),
    "tails": (283, 20_000, 0.2, 10),
    "few": (20, 4_000, 0.5, 10),
    "distance": (5_003, 3_000, 0.1, 10),
}


def write_trial_file(path: Path, neurons: int, trials: int, window: float, rate: float, seed: int = 0) -> None:
    """Spikes are in time order within a trial, so neuron ids arrive at random."""
    rng = np.random.default_rng(seed)
    counts = rng.poisson(neurons * window * rate, trials)
    offset = np.concatenate([[0], np.cumsum(counts)])
    start = np.arange(trials) * (window + 1.0)
    with h5py.File(path, "w") as f:
        f.attrs["format"] = "helix-trials"
        f.attrs["format_version"] = 1
        f["neurons/id"] = np.arange(1, neurons + 1, dtype="i4")
        f["trials/offset"], f["trials/start"], f["trials/stop"] = offset, start, start + window
        f["spikes/neuron"] = rng.integers(1, neurons + 1, offset[-1], dtype="i4")
        f["spikes/time"] = np.concatenate(
            [t0 + window * np.sort(rng.uniform(1e-6, 1 - 1e-6, m)) for t0, m in zip(start, counts)])


def write_nwb(path: Path, neurons: int = 2_003, trials: int = 1_500, rate: float = 8, seed: int = 0) -> None:
    """The units and trials tables of an NWB file: 1 s trials, one every 2 s, on a 30 kHz clock."""
    rng = np.random.default_rng(seed)
    length = 2.0 * trials
    units = [np.sort(rng.integers(0, int(length * 30_000), rng.poisson(rate * length))) / 30_000
             for _ in range(neurons)]
    with h5py.File(path, "w") as f:
        f.attrs["nwb_version"], f.attrs["neurodata_type"] = "2.6.0", "NWBFile"
        f["units/id"] = np.arange(neurons)
        f["units/spike_times"] = np.concatenate(units)
        f["units/spike_times_index"] = np.cumsum([len(u) for u in units]).astype("u4")
        f["units"].attrs["colnames"] = ["spike_times"]
        f["intervals/trials/id"] = np.arange(trials)
        f["intervals/trials/start_time"] = 2.0 * np.arange(trials)
        f["intervals/trials/stop_time"] = 2.0 * np.arange(trials) + 1.0
        f["intervals/trials"].attrs["colnames"] = ["start_time", "stop_time"]


def write(name: str, path: Path) -> None:
    if name == "nwb":
        write_nwb(path)
    elif name == "sliding":
        write_nwb(path, neurons=503, trials=150, rate=20)
    else:
        write_trial_file(path, *TRIAL_FILES[name])
