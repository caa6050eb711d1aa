#!/usr/bin/env python3
"""Reproduces the figures behind the defaults in docs/analyses.md, on simulated data: reproduce.py PATH/TO/helix."""
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import h5py
import numpy as np

NEURONS, TRIALS = 200, 200
Trial = tuple[Any, Any]  # spike times in [0, 1), and their neurons


def helix(*words: object) -> Any:
    done = subprocess.run([sys.argv[1], *map(str, words), "--json", "--quiet"], check=True, capture_output=True)
    return json.loads(done.stdout)


def write(path: Path, trials: list[Trial], label: Any) -> Path:
    with h5py.File(path, "w") as f:
        f.attrs.update(format="helix-trials", format_version=1)
        f["neurons/id"] = np.arange(1, NEURONS + 1)
        f["spikes/time"], f["spikes/neuron"] = (np.concatenate(part) for part in zip(*trials))
        f["trials/offset"] = np.cumsum([0] + [len(times) for times, _ in trials])
        f["trials/start"], f["trials/stop"], f["trials/label"] = np.zeros(len(trials)), np.ones(len(trials)), label
    return path


def poisson(rng: np.random.Generator, rates: Any) -> Trial:
    neurons = np.repeat(np.arange(1, NEURONS + 1), rng.poisson(rates, NEURONS))
    return rng.random(len(neurons)), neurons


def bursts_fool_the_uniform_null(rng: np.random.Generator, folder: Path) -> None:
    trials = []
    for _ in range(TRIALS):
        times, neurons = poisson(rng, 2)
        trials.append((np.r_[times, times + 0.005] % 1, np.r_[neurons, neurons]))
    source = write(folder / "doublets.h5", trials, np.zeros(TRIALS))
    for null in "uniform", "shift":
        found = helix("significance", source, "--null", null, "--surrogates", 9999, "--alpha", 0.001, "-o", folder / "p.h5")
        print(f"independent doublets, {null} null: {found['significant']} at p <= 0.001; chance is {NEURONS * TRIALS // 1000}")


def choosing_first_leaks(rng: np.random.Generator, folder: Path) -> None:
    label, before, inside = np.arange(TRIALS) % 2, [], []
    for _ in range(10):
        source = write(folder / "noise.h5", [poisson(rng, 2) for _ in label], label)
        helix("transform", source, "-o", folder / "mu.h5")
        with h5py.File(folder / "mu.h5") as f:
            a, b = f["mu"][:][label == 0], f["mu"][:][label == 1]
        best = 1 + np.argsort(-np.abs(a.mean(0) - b.mean(0)) ** 2 / (a.var(0) + b.var(0)))[:10]
        before.append(helix("decode", source, "--label", "label", "--helices", ",".join(map(str, best)))["accuracy"])
        inside.append(helix("decode", source, "--label", "label", "--top", 10)["accuracy"])
    print(f"meaningless labels: {np.mean(before):.0%} choosing on all trials, {np.mean(inside):.0%} inside the folds")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        bursts_fool_the_uniform_null(np.random.default_rng(0), Path(scratch))
        choosing_first_leaks(np.random.default_rng(0), Path(scratch))
