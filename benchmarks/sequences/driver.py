"""What both benchmarks need: running helix, and printing Markdown tables."""
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "peers"))
from compare import run  # noqa: E402

__all__ = ["print_headings", "print_row", "run"]


def print_row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def print_headings(*headings: str) -> None:
    print_row(*headings)
    print("|---" * len(headings) + "|")
