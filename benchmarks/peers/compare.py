#!/usr/bin/env python3
"""Times helix beside its peers in one run: compare.py [--helix PATH] [--goal] [CASE ...].

memory:W   `helix bench` against C + FFTW, spikes and fingerprints in memory
process:W  `helix transform` against NumPy, whole process, file to file
sliding    the same for overlapping windows, against running sums
significance, compare   the same for those two commands
analytic:tails   `significance --analytic` against a second-order tail
analytic:few     the same on 20 neurons, where NumPy needs 1,000 surrogates

Each figure is the best of several alternating runs. With --goal the exit status is 1 where a
ratio is below GOALS. Without --helix only the peers are timed.
"""
import argparse
import ctypes
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, Callable, NamedTuple, Optional

import h5py
import numpy as np

import workloads

HERE = Path(__file__).resolve().parent
# peer seconds / helix seconds
GOALS = {"memory:utah": 2.5, "memory:pow2": 2, "memory:probe": 2.5, "memory:brain": 3,
         "process:utah": 5, "process:probe": 5, "process:brain": 5, "process:nwb": 3,
         "sliding": 10, "significance": 8, "analytic:tails": 4, "analytic:few": 2, "compare": 1.5}
# Let OpenBLAS pick its fastest kernel.
PEER_ENV = {k: v for k, v in os.environ.items() if not k.startswith("OPENBLAS_")}

# The peer's seconds, helix's if it was timed, and a note.
Timing = tuple[float, Optional[float], str]


class Job(NamedTuple):
    """What the peer and helix are asked to do, and how far a dataset of their results may differ."""
    peer: str
    helix: str
    dataset: str
    tolerance: float


SLIDING = f"--window 0:{workloads.SLIDING_LENGTH} --sliding {workloads.SLIDING_WIDTH}:{workloads.SLIDING_STEP}"
JOBS = {
    "process": Job("transform", "transform", "mu", 1e-5),
    "sliding": Job("sliding", f"transform --trials none {SLIDING}", "mu", 1e-5),
    "significance": Job("significance", "significance --null shift --surrogates 1000", "p", 0.05),
    "analytic:tails": Job("analytic", "significance --analytic", "p", 0.01),
    "analytic:few": Job("significance", "significance --analytic", "p", 0.05),
    "compare": Job("compare", "compare", "distance", 1e-3),
}


def timed(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def run(*words: object, env: Optional[dict[str, str]] = None) -> bytes:
    return subprocess.run([str(w) for w in words], check=True, stdout=subprocess.PIPE, env=env).stdout


def read(path: Path, name: str) -> Any:
    with h5py.File(path) as f:
        return f[name][:]


def in_memory(source: Path, helix: Optional[str], folder: Path) -> Timing:
    library = folder / "peer.so"
    if not library.exists():
        run("gcc", "-O3", "-march=native", "-mprefer-vector-width=512", "-ffast-math", "-fopenmp",
            "-shared", "-fPIC", HERE / "fftw_peer.c", "-o", library, "-lfftw3f", "-lm")
    peer, n = ctypes.CDLL(str(library)), len(read(source, "neurons/id"))
    arrays = [read(source, k) for k in ("trials/offset", "trials/start", "trials/stop", "spikes/time", "spikes/neuron")]
    arrays.append(np.ones((len(arrays[1]), n), "c8"))
    offset, start, stop, times, neuron, mu = (ctypes.c_void_p(a.ctypes.data) for a in arrays)
    trials = len(arrays[1])
    peer.prepare(n)
    floor = min(timed(lambda: peer.touch(n, trials, offset, times, neuron, mu)) for _ in range(5))
    theirs: list[float] = []
    ours: list[float] = []
    for _ in range(2):
        theirs += [timed(lambda: peer.transform(n, trials, offset, start, stop, times, neuron, mu)) for _ in range(4)]
        if helix:
            ours.append(json.loads(run(helix, "bench", source, "--device", "cpu", "--json"))["seconds"])
    return min(theirs), min(ours, default=None), f"memory floor {floor:.3f} s"


def whole_process(job: Job, source: Path, helix: Optional[str], folder: Path) -> Timing:
    command, *options = job.helix.split()
    peer = [sys.executable, "-B", HERE / "numpy_peer.py", job.peer]
    their_file, our_file = folder / "peer.h5", folder / "helix.h5"
    theirs: list[float] = []
    ours: list[float] = []
    for _ in range(3):
        their_file.unlink(missing_ok=True)
        our_file.unlink(missing_ok=True)
        theirs.append(timed(lambda: run(*peer, source, their_file, env=PEER_ENV)))
        if helix:
            ours.append(timed(lambda: run(helix, command, source, "-o", our_file, "--quiet", *options)))
    if not helix:
        return min(theirs), None, ""
    expected = read(their_file, job.dataset)
    difference = np.linalg.norm(read(our_file, job.dataset) - expected) / np.linalg.norm(expected)
    if not difference <= job.tolerance:
        sys.exit(f"{command}: /{job.dataset} differs from the peer's by {difference:.1e}")
    return min(theirs), min(ours), f"difference {difference:.0e}"


def measure(case: str, helix: Optional[str], folder: Path) -> Timing:
    kind, _, name = case.partition(":")
    name = name or {"significance": "null", "compare": "distance", "sliding": "sliding"}[kind]
    source = folder / ("input.h5" if name in workloads.TRIAL_FILES else "input.nwb")
    workloads.write(name, source)
    if kind == "memory":
        return in_memory(source, helix, folder)
    if kind == "compare":
        spikes, source = source, folder / "fingerprints.h5"
        if helix:
            run(helix, "transform", spikes, "-o", source, "--quiet")
        else:
            run(sys.executable, "-B", HERE / "numpy_peer.py", "transform", spikes, source)
    return whole_process(JOBS.get(case) or JOBS[kind], source, helix, folder)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("cases", nargs="*", default=list(GOALS))
    parser.add_argument("--helix")
    parser.add_argument("--goal", action="store_true")
    arguments, ratios = parser.parse_args(), {}
    with tempfile.TemporaryDirectory() as code, tempfile.TemporaryDirectory(dir="/dev/shm") as data:
        (Path(data) / "peer.so").symlink_to(Path(code) / "peer.so")  # /dev/shm may forbid code
        for case in arguments.cases:
            theirs, ours, note = measure(case, arguments.helix, Path(data))
            if ours:
                ratios[case] = theirs / ours
                note = f"helix {ours:.3f} s  {ratios[case]:.2f}x (goal {GOALS.get(case)})  {note}"
            print(f"{case:16} peer {theirs:.3f} s  {note}", flush=True)
    print(", ".join(f"{case} {ratio:.2f}x" for case, ratio in ratios.items()))
    return int(arguments.goal and not all(ratios.get(c, 0) >= GOALS.get(c, 1) for c in arguments.cases))


if __name__ == "__main__":
    sys.exit(main())
