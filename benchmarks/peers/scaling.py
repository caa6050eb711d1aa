#!/usr/bin/env python3
"""How helix's time and memory grow with the neurons, threads and SIMD width: scaling.py PATH/TO/helix.

Every row has about 40 million spikes, two for each neuron in each trial. Times are the best of alternating rounds.
"""
import json
import sys
import tempfile
from pathlib import Path

import compare
import workloads

SPIKES = 40_000_000
ROUNDS = 5
BENCHES = {"two": ["--threads", "2"], "one": ["--threads", "1"],
           "256": ["--threads", "2", "--simd", "256"], "128": ["--threads", "2", "--simd", "128"]}


def one_round(helix: str, source: Path, folder: Path) -> dict[str, float]:
    figures = {"peer": compare.in_memory(source, None, folder)[0]}
    for name, options in BENCHES.items():
        summary = json.loads(compare.run(helix, "bench", source, "--device", "cpu", "--json", *options))
        figures[name], figures[f"error {name}"] = summary["seconds"], summary["error"]
    # GNU time measures the memory, as a child of Python would inherit Python's peak.
    (folder / "out.h5").unlink(missing_ok=True)
    compare.run("time", "-o", folder / "time", "-f", "%e %M",
                helix, "transform", source, "-o", folder / "out.h5", "--quiet")
    figures["whole"], figures["kib"] = map(float, (folder / "time").read_text().split())
    return figures


def main(helix: str) -> None:
    print("| neurons × trials | in memory | against C | error | 2 threads over 1 | 256 bits | 128 bits "
          "| file to file | peak memory |\n" + "|---" * 9 + "|")
    with tempfile.TemporaryDirectory() as code, tempfile.TemporaryDirectory(dir="/dev/shm") as data:
        folder = Path(data)
        source = folder / "input.h5"
        (folder / "peer.so").symlink_to(Path(code) / "peer.so")  # /dev/shm may forbid code
        for neurons in (100, 1_000, 10_000, 100_000, 1_000_000):
            trials = SPIKES // (2 * neurons)
            workloads.write_trial_file(source, neurons, trials, 1.0, 2)
            rounds = [one_round(helix, source, folder) for _ in range(ROUNDS)]
            best = {name: min(figures[name] for figures in rounds) for name in rounds[0]}
            print(f"| {neurons:,} × {trials:,} | {best['two']:.3f} s | {best['peer'] / best['two']:.1f}× "
                  f"| {best['error two']:.0e} | {best['one'] / best['two']:.1f}× | {best['256']:.3f} s "
                  f"| {best['128']:.3f} s | {best['whole']:.2f} s "
                  f"| {max(figures['kib'] for figures in rounds) / 1024:.0f} MiB |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1])
