import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

import helix_gpu as helix
from helix_gpu import _runtime


@pytest.fixture(scope="session")
def samples():
    return Path(os.environ.get("HELIX_SAMPLES") or Path(__file__).resolve().parents[2] / "data-samples")


@pytest.fixture(scope="session")
def trials(samples):
    """75 trials of 100 neurons. The conditions 1, 2 and 3 hold the helices 2, 8 and 40."""
    with helix.open(samples / "three-conditions.h5") as recording:
        yield recording.trials()


@pytest.fixture(scope="session")
def program():
    """Runs the bundled helix. With --json among the words, it gives the object."""
    def run(*words):
        done = subprocess.run([str(_runtime.folder() / "helix"), *map(str, words)], capture_output=True, encoding="utf-8")
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout) if "--json" in words else done.stdout
    return run


@pytest.fixture(scope="session")
def direct_sum():
    """The definition of the fingerprint, in float64."""
    def fingerprints(trains, start, stop, harmonic=1):
        count = len(trains)
        helices = np.arange(1, count + 1)
        mu = np.zeros((len(start), count), complex)
        for row, (first, last) in enumerate(zip(start, stop)):
            for position, train in enumerate(trains, 1):
                for time in (time for time in train if first <= time < last):
                    turns = harmonic * (time - first) / (last - first) + helices * position / count
                    mu[row] += np.exp(2j * np.pi * turns) / count
        return mu
    return fingerprints
