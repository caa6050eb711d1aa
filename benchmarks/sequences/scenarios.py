"""Synthetic recordings with planted sequences, and with activity that a search could mistake for one."""
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import h5py
import numpy as np
from scipy.ndimage import gaussian_filter1d

from scoring import Sequence

# Times are in seconds.
LENGTH = 300.0
DURATION = 1.0
EVENT_INTERVAL = 6.0
RATE_SPREAD = 0.5  # the standard deviation of the rates' logarithm
BURST_DELAY = 0.03
GAIN_STEP = 0.01
GAIN_SMOOTHING = 0.25
TRIAL_LENGTH = 3.0
TRIAL_STARTS = np.arange(0, LENGTH, TRIAL_LENGTH + 1)
STIMULUS_ONSET = 1.0
STIMULUS_DECAY = 0.3


@dataclass(frozen=True)
class Scenario:
    neurons: int = 150
    rate: float = 1  # of the background, in Hz, as a mean over neurons
    sequences: int = 3
    members: int = 30
    share: float = 0.8  # the chance that a member fires in an event
    jitter: float = 0.02
    warp: float = 1  # each event is up to this many times faster or slower
    same_members: bool = False  # every sequence has the same neurons, in an order of its own
    burst_spikes: float = 0  # the mean number that follow a background spike; the rate includes them
    gain_spread: float = 0  # the standard deviation of the logarithm of a gain common to all neurons
    assemblies: int = 0  # groups that fire in synchrony, and share the neurons out among them
    assembly_tail: float = 0  # the mean delay of their spikes
    stimulus_gain: float = 0  # if set there are trials, in which every rate jumps by this many times itself, then decays


class Spikes(NamedTuple):
    times: np.ndarray
    neurons: np.ndarray


def join(parts: list[Spikes]) -> Spikes:
    return Spikes(np.concatenate([part.times for part in parts]), np.concatenate([part.neurons for part in parts]))


def common_gain(scenario: Scenario, rng: np.random.Generator) -> np.ndarray:
    """The factor on every neuron's rate, at each GAIN_STEP."""
    times = np.arange(0, LENGTH, GAIN_STEP)
    drift = gaussian_filter1d(rng.standard_normal(len(times)), GAIN_SMOOTHING / GAIN_STEP, mode="wrap")
    gain = np.exp(scenario.gain_spread * drift / drift.std())
    for onset in TRIAL_STARTS + STIMULUS_ONSET:
        after = times >= onset
        gain[after] *= 1 + scenario.stimulus_gain * np.exp((onset - times[after]) / STIMULUS_DECAY)
    return gain


def background(scenario: Scenario, rng: np.random.Generator) -> Spikes:
    rates = scenario.rate * rng.lognormal(-RATE_SPREAD ** 2 / 2, RATE_SPREAD, scenario.neurons)
    counts = rng.poisson(rates * LENGTH / (1 + scenario.burst_spikes))
    neurons = np.repeat(np.arange(scenario.neurons), counts)

    gain = common_gain(scenario, rng)
    steps = rng.choice(len(gain), len(neurons), p=gain / gain.sum())
    times = (steps + rng.random(len(steps))) * GAIN_STEP

    followers = rng.poisson(scenario.burst_spikes, len(times))
    burst_times = np.repeat(times, followers) + rng.exponential(BURST_DELAY, followers.sum())
    return join([Spikes(times, neurons), Spikes(burst_times, np.repeat(neurons, followers))])


def fire(due: np.ndarray, neurons: np.ndarray, chance: float | np.ndarray, jitter: float, rng: np.random.Generator) -> Spikes:
    """`due` holds a time for each event and neuron, which becomes a spike with the neuron's chance."""
    fires = rng.random(due.shape) < chance
    times = rng.normal(due, jitter)
    return Spikes(times[fires], np.broadcast_to(neurons, due.shape)[fires])


def synchrony(scenario: Scenario, rng: np.random.Generator) -> list[Spikes]:
    shuffled = rng.permutation(scenario.neurons)
    parts = []
    for assembly in range(scenario.assemblies):
        neurons = shuffled[assembly::scenario.assemblies]
        events = rng.uniform(0, LENGTH, round(LENGTH / EVENT_INTERVAL))
        delays = rng.exponential(scenario.assembly_tail, (len(events), len(neurons)))
        chances = rng.uniform(0.1, 0.9, len(neurons))
        parts.append(fire(events[:, np.newaxis] + delays, neurons, chances, scenario.jitter, rng))
    return parts


def event_times(rng: np.random.Generator) -> np.ndarray:
    """The middles of one sequence's events, which are at least a duration apart."""
    intervals = DURATION + rng.exponential(EVENT_INTERVAL - DURATION, round(LENGTH / DURATION))
    times = intervals.cumsum()
    return times[times < LENGTH - DURATION]


def plant(scenario: Scenario, rng: np.random.Generator) -> list[Sequence]:
    shuffled = rng.permutation(scenario.neurons)
    sequences = []
    for index in range(scenario.sequences):
        first = 0 if scenario.same_members else index * scenario.members
        lags = rng.uniform(-DURATION / 2, DURATION / 2, scenario.members)
        sequences.append(Sequence(shuffled[first:first + scenario.members], lags, event_times(rng)))
    return sequences


def play(sequence: Sequence, scenario: Scenario, rng: np.random.Generator) -> Spikes:
    stretches = scenario.warp ** rng.uniform(-1, 1, len(sequence.events))
    due = sequence.events[:, np.newaxis] + np.outer(stretches, sequence.lags)
    return fire(due, sequence.neurons, scenario.share, scenario.jitter, rng)


def write(path: Path, scenario: Scenario, rng: np.random.Generator) -> list[Sequence]:
    """Writes one recording as the tables of an NWB file, and returns what was planted in it."""
    planted = plant(scenario, rng)
    played = [play(sequence, scenario, rng) for sequence in planted]
    times, neurons = join([background(scenario, rng), *synchrony(scenario, rng), *played])
    inside = (times >= 0) & (times < LENGTH)
    times, neurons = times[inside], neurons[inside]
    with h5py.File(path, "w") as file:
        file["units/id"] = np.arange(scenario.neurons)
        file["units/spike_times"] = times[np.lexsort((times, neurons))]
        file["units/spike_times_index"] = np.bincount(neurons, minlength=scenario.neurons).cumsum()
        if scenario.stimulus_gain:
            file["intervals/trials/id"] = np.arange(len(TRIAL_STARTS))
            file["intervals/trials/start_time"] = TRIAL_STARTS
            file["intervals/trials/stop_time"] = TRIAL_STARTS + TRIAL_LENGTH
    return planted
