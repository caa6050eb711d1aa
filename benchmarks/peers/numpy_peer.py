"""What a careful NumPy user would write instead: numpy_peer.py {transform|sliding|significance|analytic|compare} IN OUT."""
import sys
from typing import Any

import h5py
import numpy as np
import scipy.fft

from workloads import SLIDING_LENGTH, SLIDING_STEP, SLIDING_WIDTH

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


def sliding_sums(f: h5py.File) -> Array:
    """Differences of running sums on one clock, each turned back by the phase at which its window starts."""
    times = f["units/spike_times"][:]
    counts = np.diff(f["units/spike_times_index"][:].astype(int), prepend=0)
    neurons = len(counts)
    steps = round(SLIDING_LENGTH / SLIDING_STEP)
    steps_in_window = round(SLIDING_WIDTH / SLIDING_STEP)

    step_of_spike = ((times + 1e-9) / SLIDING_STEP).astype(int)
    cells = step_of_spike * neurons + np.repeat(np.arange(neurons), counts)
    in_each_step = neuron_sums(times / SLIDING_WIDTH % 1, cells, steps * neurons).reshape(steps, neurons)
    so_far = np.zeros((steps + 1, neurons), "c16")
    np.cumsum(in_each_step, axis=0, dtype="c16", out=so_far[1:])

    sums = (so_far[steps_in_window:] - so_far[:-steps_in_window]).astype("c8")
    start_turns = np.arange(len(sums)) / steps_in_window
    sums *= np.exp(-2j * np.pi * start_turns).astype("c8")[:, None]
    return sums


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


def second_order_p_values(sums: Array, mu: Array) -> Array:
    """Rayleigh's tail with its first correction, which is enough only for many like steps."""
    squared_steps = np.abs(sums) ** 2
    second = squared_steps.sum(1, keepdims=True)
    unevenness = (squared_steps ** 2).sum(1, keepdims=True) / second ** 2
    z = np.abs(mu) ** 2 * (sums.shape[1] ** 2 / second)
    return np.clip(np.exp(-z) * (1 - unevenness / 4 * z * (z - 2)), 0, 1)


def corrections(p: Array) -> tuple[Array, Array]:
    """Benjamini-Hochberg's and Holm's, within each row."""
    helices = p.shape[1]
    ranks = np.arange(1, helices + 1, dtype=p.dtype)
    order = np.argsort(p, 1)
    rising = np.take_along_axis(p, order, 1)
    step_up = np.minimum.accumulate((rising * (helices / ranks))[:, ::-1], 1)[:, ::-1]
    step_down = np.maximum.accumulate(rising * ranks[::-1], 1)
    fdr, fwer = np.empty_like(p), np.empty_like(p)
    np.put_along_axis(fdr, order, step_up, 1)
    np.put_along_axis(fwer, order, np.minimum(step_down, 1), 1)
    return fdr, fwer


def write_analytic(sums: Array, out: h5py.File) -> None:
    mu = fingerprints(sums)
    p = second_order_p_values(sums, mu)
    out["mu"] = mu
    out["p"] = p
    out["p_fdr"], out["p_fwer"] = corrections(p)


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
        elif job == "sliding":
            out["mu"] = fingerprints(sliding_sums(f))
        elif job == "analytic":
            write_analytic(read_sums(f), out)
        elif job == "significance":
            out["p"] = shift_p_values(read_sums(f))
        else:
            out["distance"], out["embedding"] = distances_and_embedding(f["mu"][:])
