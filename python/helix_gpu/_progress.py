"""Shows how far a long job has come: through tqdm if it is there, else as a line on a terminal."""
from __future__ import annotations

import sys
import time
from typing import Any

_QUIET_SECONDS = 1.0


class Progress:
    def __init__(self) -> None:
        self._began = time.monotonic()
        self._stage: str | None = None
        self._bar: Any = None

    def show(self, stage: str | None, share: float) -> None:
        if stage is None or time.monotonic() - self._began < _QUIET_SECONDS:
            return
        if stage != self._stage:
            self.close()
            self._stage = stage
            self._bar = _open_bar(stage, share)
        self._bar.update(max(0.0, share - self._bar.n))

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
        self._stage = self._bar = None


class _Line:
    """As much of a tqdm bar as Progress uses."""

    def __init__(self, stage: str) -> None:
        self.n = 0.0
        self._stage = stage
        self._is_shown = sys.stderr is not None and (sys.stderr.isatty() or "ipykernel" in sys.modules)

    def update(self, gain: float) -> None:
        self.n += gain
        self._write(f"{self._stage} {self.n:4.0%}")

    def close(self) -> None:
        self._write(" " * len(f"{self._stage} 100%") + "\r")

    def _write(self, text: str) -> None:
        if self._is_shown:
            print("\r" + text, end="", file=sys.stderr, flush=True)


def _open_bar(stage: str, share: float) -> Any:
    try:
        from tqdm.auto import tqdm
    except ImportError:
        return _Line(stage)
    return tqdm(desc=stage, total=1.0, initial=share, leave=False, bar_format="{l_bar}{bar}| {elapsed}<{remaining}")
