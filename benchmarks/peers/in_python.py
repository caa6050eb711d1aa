"""Times helix_gpu.transform beside NumPy, on the same arrays in one process: in_python.py [WORKLOAD ...].

Run it with a Python that has helix-gpu, h5py and SciPy. The two take turns, and each figure is the best of its runs.
Both allocate their result inside the timed call.
"""
import sys
import tempfile
from functools import partial
from pathlib import Path

import helix_gpu
import numpy as np

import numpy_peer
import workloads
from compare import read, timed

ROUNDS = 3
HELIX_RUNS_A_ROUND = 3
TOLERANCE = 1e-5


def measure(workload: str) -> str:
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder) / "input.h5"
        workloads.write(workload, source)
        offsets, start, stop = (read(source, f"trials/{name}") for name in ("offset", "start", "stop"))
        times, neurons = read(source, "spikes/time"), read(source, "spikes/neuron")
    neuron_count = workloads.TRIAL_FILES[workload][0]

    def with_numpy() -> np.ndarray:
        sums = numpy_peer.sums_of_trials(neuron_count, offsets, start, stop, times, neurons)
        return numpy_peer.fingerprints(sums)

    with_helix = partial(helix_gpu.transform, times, neurons, offsets, start, stop, neuron_count)
    reference = with_numpy()
    difference = np.linalg.norm(with_helix() - reference) / np.linalg.norm(reference)
    if not difference <= TOLERANCE:
        sys.exit(f"{workload}: the fingerprints differ from NumPy's by {difference:.1e}")

    numpy_runs, helix_runs = [], []
    for _ in range(ROUNDS):
        numpy_runs.append(timed(with_numpy))
        helix_runs += [timed(with_helix) for _ in range(HELIX_RUNS_A_ROUND)]
    theirs, ours = min(numpy_runs), min(helix_runs)
    return f"{workload:8} NumPy {theirs:.3f} s  helix {ours:.3f} s  {theirs / ours:.1f}x  difference {difference:.0e}"


if __name__ == "__main__":
    for name in sys.argv[1:] or ["utah", "probe", "brain"]:
        if name not in workloads.TRIAL_FILES:
            sys.exit(f"There is no workload {name}. Choose from {', '.join(workloads.TRIAL_FILES)}.")
        print(measure(name), flush=True)
