#!/usr/bin/env python3
"""How well `helix sequences` recovers planted sequences, and how often it finds one where there is none.

Unless a row says otherwise, a recording is 300 s of 150 neurons at 1 Hz. It has three sequences of 30 members that last 1 s.
Each comes about every 6 s, and a member fires in 80 % of the events, with 0.02 s of jitter. scenarios.py has the details.
"""
import argparse
import tempfile
import zlib
from pathlib import Path
from typing import Iterator

import numpy as np

import scenarios
from driver import print_headings, print_row, run
from scenarios import Scenario
from scoring import SCORE_HEADINGS, Sequence, read_found, score

WITH_SEQUENCES = {
    "1 Hz of background": Scenario(rate=1),
    "2 Hz of background": Scenario(rate=2),
    "3 Hz of background": Scenario(rate=3),
    "4 Hz of background": Scenario(rate=4),
    "half the members join an event": Scenario(share=0.5),
    "0.08 s of jitter": Scenario(jitter=0.08),
    "events up to 1.5 times faster or slower": Scenario(warp=1.5),
    "the same members in three orders": Scenario(same_members=True),
    "bursts, a common gain and synchrony": Scenario(burst_spikes=1, gain_spread=0.5, assemblies=1),
    "200 members among 10,000 neurons": Scenario(neurons=10_000, members=200),
    "50 members among 10,000 neurons": Scenario(neurons=10_000, members=50),
}
WITHOUT_SEQUENCES = {
    "Poisson spikes": Scenario(sequences=0),
    "bursts": Scenario(sequences=0, burst_spikes=3),
    "a common gain": Scenario(sequences=0, gain_spread=0.7),
    "one synchronous assembly": Scenario(sequences=0, assemblies=1),
    "one synchronous assembly with a 0.1 s tail": Scenario(sequences=0, assemblies=1, assembly_tail=0.1),
    "four synchronous assemblies with 0.1 s tails": Scenario(sequences=0, assemblies=4, assembly_tail=0.1),
    "trials with a stimulus that raises all rates": Scenario(sequences=0, stimulus_gain=5),
}


def searches(helix: str, name: str, scenario: Scenario, runs: int) -> Iterator[tuple[list[Sequence], list[Sequence]]]:
    """What was planted and what was found, in each of several recordings. No two rows share a seed."""
    with tempfile.TemporaryDirectory() as folder:
        recording, result = Path(folder, "recording.nwb"), Path(folder, "sequences.h5")
        for repeat in range(runs):
            rng = np.random.default_rng([zlib.crc32(name.encode()), repeat])
            planted = scenarios.write(recording, scenario, rng)
            run(helix, "sequences", recording, "--duration", scenarios.DURATION, "-o", result, "--quiet")
            yield planted, read_found(result)


def print_recovery(helix: str, runs: int) -> None:
    print_headings(f"three sequences, mean of {runs} recordings", *SCORE_HEADINGS, "sequences found")
    for name, scenario in WITH_SEQUENCES.items():
        outcomes = list(searches(helix, name, scenario, runs))
        mean_scores = np.mean([score(planted, found) for planted, found in outcomes], axis=0)
        mean_found = np.mean([len(found) for _, found in outcomes])
        print_row(name, *(f"{mean:.2f}" for mean in mean_scores), f"{mean_found:.1f}")


def print_false_findings(helix: str, runs: int) -> None:
    def print_share(name: str, false: int, recordings: int) -> None:
        print_row(name, f"{false} of {recordings}", f"{100 * false / recordings:.1f} %")

    print_headings("no sequence", "recordings with any found", "share")
    all_false = 0
    for name, scenario in WITHOUT_SEQUENCES.items():
        false = sum(len(found) > 0 for _, found in searches(helix, name, scenario, runs))
        print_share(name, false, runs)
        all_false += false
    print_share("all", all_false, runs * len(WITHOUT_SEQUENCES))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--helix", required=True, help="the published program")
    parser.add_argument("--runs", type=int, default=10, help="recordings for each row (default: 10)")
    parser.add_argument("--null-runs", type=int, help="recordings for each row with no sequence (default: as --runs)")
    arguments = parser.parse_args()
    null_runs = arguments.runs if arguments.null_runs is None else arguments.null_runs
    if min(arguments.runs, null_runs) < 1:
        parser.error("--runs and --null-runs must be at least 1")
    print_recovery(arguments.helix, arguments.runs)
    print()
    print_false_findings(arguments.helix, null_runs)


if __name__ == "__main__":
    main()
