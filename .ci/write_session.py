"""Writes the NWB file that the example of docs/library.md opens: 40 trials, each a sweep over 12 neurons to one side."""
import sys

import h5py
import numpy as np

NEURONS, TRIALS = 12, 40


def write(path: str) -> None:
    rng = np.random.default_rng(0)
    go = 2.0 * np.arange(TRIALS) + 0.5
    is_left = rng.permutation(TRIALS) % 2 == 0
    trains = []
    for neuron in range(NEURONS):
        phase = np.where(is_left, neuron + 0.5, NEURONS - neuron - 0.5) / NEURONS
        sweep = go - 0.1 + 0.4 * phase + rng.normal(0, 0.002, TRIALS)
        trains.append(np.sort(np.concatenate([sweep, rng.uniform(0, 2 * TRIALS, TRIALS)])))
    with h5py.File(path, "w") as file:
        file.attrs["nwb_version"] = "2.7.0"
        file["units/id"] = np.arange(NEURONS)
        file["units/spike_times"] = np.concatenate(trains)
        file["units/spike_times_index"] = np.cumsum([len(train) for train in trains])
        file["intervals/trials/id"] = np.arange(TRIALS)
        file["intervals/trials/start_time"] = go - 0.5
        file["intervals/trials/stop_time"] = go + 1
        file["intervals/trials/go_time"] = go
        file["intervals/trials/side"] = np.where(is_left, b"left", b"right")


if __name__ == "__main__":
    write(sys.argv[1])
