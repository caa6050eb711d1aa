"""Runs one operation of Helix.Gpu.Native, with Python's errors, warnings and Ctrl-C."""
from __future__ import annotations

import os
import sys
import warnings
from types import FrameType
from typing import Any

from ._progress import Progress
from ._protocol import Handle, Request, decode
from ._runtime import Runtime, runtime

__all__ = ["Handle", "HelixWarning", "call", "warn"]

_POLL_MILLISECONDS = 50


class HelixWarning(UserWarning):
    """Something about the data or the options that may change what a result means."""


class OptionError(TypeError, ValueError):
    """An option that the call does not have."""


_ERRORS = {"input": ValueError, "option": OptionError, "runtime": RuntimeError, "memory": MemoryError, "system": OSError}

# The requests of jobs that may be running. One that a second Ctrl-C abandons stays here, since .NET may still read its arrays.
_in_use: set[Request] = set()


def call(operation: str, quiet: bool = False, **arguments: Any) -> Any:
    native = runtime()
    request = Request(operation, arguments)
    _in_use.add(request)
    job = native.start(request.text, len(request.text))
    try:
        if not job:
            raise MemoryError("Helix could not start a thread. Free some memory, or run fewer jobs at once.")
        outcome = _wait(native, job, quiet)
    finally:
        while not native.stop(job, _POLL_MILLISECONDS):
            pass
        native.release(job)
        _in_use.remove(request)
    if "error" in outcome:
        raise _ERRORS[outcome["error"]](outcome["message"])
    return outcome["value"]


def warn(message: str) -> None:
    """From the first caller outside this package."""
    package = os.path.dirname(__file__) + os.sep
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(package):
        frame = frame.f_back
        level += 1
    warnings.warn(message, HelixWarning, stacklevel=level)


def _wait(native: Runtime, job: int, quiet: bool) -> dict[str, Any]:
    progress = Progress()
    try:
        while True:
            reply = native.poll(job, _POLL_MILLISECONDS)
            if reply is None:
                raise MemoryError("Helix could not hand over its answer. Free some memory, or give an output file.")
            state: dict[str, Any] = decode(reply)
            for message in state["warnings"]:
                warn(message)
            if "stage" not in state:
                return state
            if not quiet:
                progress.show(state["stage"], state["share"])
    finally:
        progress.close()
