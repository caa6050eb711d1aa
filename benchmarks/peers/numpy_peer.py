"""What a careful NumPy user would write instead: numpy_peer.py {transform|significance|compare} IN OUT."""
import sys
from typing import Any

import h5py
import numpy as np
import scipy.fft

# A NumPy array, or an h5py dataset that is sliced like one.
Array = Any


def neuron_sums(turns: Array, rows: Array, size: int) -> Array:
    angle = (2 * np.pi * turns).astype("f4")
    sums = np.empty(size, "c8")
    sums.real = np.bincount(rows, np.cos(angle), size)
    sums.imag = np.bincount(rows, np.sin(angle), size)
    return sums


def fingerprints(sums: Array) -> Array:
    """Column c of the input is neuron c + 1, and of the output helix c + 1."""
    return np.roll(scipy.fft.ifft(np.roll(sums, 1, -1), workers=-1, overwrite_x=True), -1, -1)


def sums_of_trials(n: int, offset: Array, start: Array, stop: Array, time: Array, neuron: Array) -> Array:
    sums = np.empty((len(start), n), "c8")
    step = max(1, int(100_000 * len(start) / offset[-1]))  # about 100,000 spikes stay in cache
    for a in range(0, len(start), step):
        b = min(a + step, len(start))
        spikes, counts = slice(offset[a], offset[b]), np.diff(offset[a:b + 1])
        turns = (time[spikes] - np.repeat(start[a:b], counts)) * np.repeat(1 / (stop[a:b] - start[a:b]), counts)
        rows = np.repeat(np.arange(b - a) * n - 1, counts) + neuron[spikes]
        sums[a:b] = neuron_sums(turns, rows, (b - a) * n).reshape(-1, n)
    return sums


def sums_of_nwb(f: h5py.File) -> Array:
    ends, times = f["units/spike_times_index"][:], f["units/spike_times"]
    start, stop = f["intervals/trials/start_time"][:], f["intervals/trials/stop_time"][:]
    sums = np.empty((len(ends), len(start)), "c8")
    for unit, (a, b) in enumerate(zip(np.r_[0, ends[:-1]], ends)):
        t = times[a:b]
        first = np.searchsorted(t, start - 1e-9)
        counts = np.searchsorted(t, stop - 1e-9) - first
        trial = np.repeat(np.arange(len(start)), counts)
        inside = t[np.arange(len(trial)) + (first - np.cumsum(counts) + counts)[trial]]
        sums[unit] = neuron_sums((inside - start[trial]) / (stop - start)[trial], trial, len(start))
    return np.ascontiguousarray(sums.T)


def read_sums(f: h5py.File) -> Array:
    if "units" in f:
        return sums_of_nwb(f)
    return sums_of_trials(len(f["neurons/id"]), f["trials/offset"][:], f["trials/start"][:],
                          f["trials/stop"][:], f["spikes/time"], f["spikes/neuron"])


def shift_p_values(sums: Array, surrogates: int = 1000) -> Array:
    rng = np.random.default_rng(0)
    p = np.empty(sums.shape, "f4")
    for i, row in enumerate(sums):
        angle = rng.random((surrogates, len(row)), np.float32) * np.float32(2 * np.pi)
        turn = np.empty(angle.shape, "c8")
        turn.real, turn.imag = np.cos(angle), np.sin(angle)
        null = np.roll(np.abs(scipy.fft.ifft(turn * row, workers=-1, overwrite_x=True)), -1, -1)
        p[i] = (1 + (null >= np.abs(fingerprints(row))).sum(0)) / (1 + surrogates)
    return p


def distances_and_embedding(mu: Array, dimensions: int = 3) -> tuple[Array, Array]:
    from scipy.sparse.linalg import eigsh
    x = (mu - mu.mean(0)).view("f4")
    gram = x @ x.T
    norms = np.diag(gram)
    d = np.sqrt(np.maximum(norms[:, None] + norms - 2 * gram, 0))
    values, vectors = eigsh(d, dimensions, which="LM", tol=1e-6)
    return d, d @ vectors[:, np.argsort(-np.abs(values))]


if __name__ == "__main__":
    job, source, target = sys.argv[1:]
    with h5py.File(source) as f, h5py.File(target, "w") as out:
        if job == "transform":
            out["mu"] = fingerprints(read_sums(f))
        elif job == "significance":
            out["p"] = shift_p_values(read_sums(f))
        else:
            out["distance"], out["embedding"] = distances_and_embedding(f["mu"][:])
