#!/usr/bin/env python3
"""How the time and memory of `helix sequences` grow with the neurons, and what it recovers.

`helix simulate` writes each recording: 100 s at 1 Hz, with three sequences that each hold 2 % of the neurons,
last 1 s and come about every 4 s. Each size is run once, file to file. 1,000,000 neurons need 1 GB in TMPDIR.
"""
import argparse
import json
import tempfile
from pathlib import Path

from driver import print_headings, print_row, run
from scoring import SCORE_HEADINGS, read_found, read_planted, score

SIZES = [1_000, 10_000, 100_000, 1_000_000]
MEMBER_SHARE = 0.02
DURATION = 1


def simulate(helix: str, neurons: int, recording: Path) -> int:
    """Returns the number of spikes."""
    summary = run(helix, "simulate", "--sequences", 3, "--neurons", neurons, "--members", round(MEMBER_SHARE * neurons),
                  "--length", 100, "--rate", 1, "--duration", DURATION, "--interval", 4, "-o", recording, "--json", "--quiet")
    return int(json.loads(summary)["spikes"])


def search(helix: str, recording: Path, result: Path) -> tuple[float, int]:
    """Returns the seconds and the peak bytes. GNU time measures them, as a child of Python would inherit Python's peak."""
    usage = result.with_name("usage")
    run("time", "-o", usage, "-f", "%e %M", helix, "sequences", recording, "--duration", DURATION, "-o", result, "--quiet")
    seconds, kibibytes = usage.read_text().split()
    return float(seconds), int(kibibytes) * 1024


def print_size(helix: str, neurons: int, folder: Path) -> None:
    recording, result = folder / "recording.h5", folder / "sequences.h5"
    spikes = simulate(helix, neurons, recording)
    seconds, peak_bytes = search(helix, recording, result)
    found = read_found(result)
    scores = score(read_planted(recording), found)
    print_row(f"{neurons:,}", f"{spikes:,}",
              f"{seconds:.2f} s", f"{1e9 * seconds / spikes:,.0f} ns",
              f"{peak_bytes / 2 ** 20:,.0f} MiB", f"{peak_bytes / spikes:,.1f} B",
              *(f"{value:.2f}" for value in scores), f"{len(found)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--helix", required=True, help="the published program")
    parser.add_argument("--neurons", type=int, nargs="+", default=SIZES, help="the sizes (default: 1,000 to 1,000,000)")
    arguments = parser.parse_args()
    print_headings("neurons", "spikes", "time", "per spike", "peak memory", "per spike", *SCORE_HEADINGS, "sequences found")
    for neurons in arguments.neurons:
        with tempfile.TemporaryDirectory() as folder:
            print_size(arguments.helix, neurons, Path(folder))


if __name__ == "__main__":
    main()
