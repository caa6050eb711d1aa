"""Sequences as files hold them, and how well the found ones match the planted ones."""
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import h5py
import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.stats import spearmanr

# A found event counts if it is this many seconds from a planted one, or fewer.
EVENT_TOLERANCE = 0.2
# With fewer members in common, two sequences are unrelated.
FEWEST_COMMON_MEMBERS = 4


@dataclass(frozen=True)
class Sequence:
    neurons: np.ndarray
    lags: np.ndarray
    events: np.ndarray


class Score(NamedTuple):
    membership_f1: float = 0
    lag_correlation: float = 0
    event_f1: float = 0


SCORE_HEADINGS = ["membership F1", "lag rank correlation", "event F1"]


def read_found(path: Path) -> list[Sequence]:
    """From a result of `helix sequences`."""
    with h5py.File(path) as file:
        return split_by_sequence(file["members"], file["events"]) if len(file["p"]) else []


def read_planted(path: Path) -> list[Sequence]:
    """From a recording of `helix simulate --sequences`."""
    with h5py.File(path) as file:
        return split_by_sequence(file["planted_members"], file["planted_events"])


def split_by_sequence(members: h5py.Group, events: h5py.Group) -> list[Sequence]:
    of_member, neurons, lags = members["sequence"][:], members["neuron"][:], members["lag"][:]
    of_event, times = events["sequence"][:], events["time"][:]
    return [Sequence(neurons[of_member == index], lags[of_member == index], times[of_event == index])
            for index in np.unique(of_member)]


def f1(hits: int, planted: int, found: int) -> float:
    return 2 * hits / (planted + found) if hits else 0


def count_event_hits(planted: np.ndarray, found: np.ndarray) -> int:
    """Each event, planted or found, is used at most once."""
    is_near = np.abs(np.subtract.outer(planted, found)) <= EVENT_TOLERANCE
    return int(is_near[linear_sum_assignment(is_near, maximize=True)].sum())


def score_pair(planted: Sequence, found: Sequence) -> Score:
    common, in_planted, in_found = np.intersect1d(planted.neurons, found.neurons, return_indices=True)
    if len(common) < FEWEST_COMMON_MEMBERS:
        return Score()
    planted_lags, found_lags = planted.lags[in_planted], found.lags[in_found]
    correlation = spearmanr(planted_lags, found_lags)[0] if np.ptp(found_lags) > 0 else 0

    # Where lag 0 lies is a convention, so the events are compared at the planted one.
    origin = np.median(found_lags - planted_lags)
    hits = count_event_hits(planted.events, found.events + origin)
    return Score(membership_f1=f1(len(common), len(planted.neurons), len(found.neurons)),
                 lag_correlation=correlation,
                 event_f1=f1(hits, len(planted.events), len(found.events)))


def score(planted: list[Sequence], found: list[Sequence]) -> Score:
    """The mean over the planted sequences, each paired with a found one of its own. One that is missed scores 0."""
    if not found:
        return Score()
    pairs = np.array([[score_pair(truth, candidate) for candidate in found] for truth in planted])
    best_pairing = linear_sum_assignment(pairs.sum(axis=2), maximize=True)
    return Score(*pairs[best_pairing].sum(axis=0) / len(planted))
