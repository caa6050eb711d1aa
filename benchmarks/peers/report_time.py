#!/usr/bin/env python3
"""The time and memory of a whole report on 200 trials of 100,000 neurons: report_time.py PATH/TO/helix."""
import json
import sys
import tempfile
from pathlib import Path

import compare


def main(helix: str) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        source = folder / "input.h5"
        compare.run(helix, "simulate", "--neurons", "100000", "--trials", "200", "--share", "0.05", "--interleave", "-o", source)
        printed = compare.run("time", "-o", folder / "time", "-f", "%e %M",
                              helix, "analyze", source, "--label", "condition", "-o", folder / "report", "--json")
        seconds, kib = map(float, (folder / "time").read_text().split())
        answers = {question: verdict["answer"] for question, verdict in json.loads(printed)["verdicts"].items()}
        print(f"{seconds:.0f} s, {kib / 1024:.0f} MiB, {answers}")


if __name__ == "__main__":
    main(sys.argv[1])
