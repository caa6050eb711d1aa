"""Starts the .NET runtime inside this process, on first use, and finds Helix's entry points."""
from __future__ import annotations

import ctypes
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

_GET_FUNCTION_POINTER = 6
_SIGACTION_BYTES = 512  # More than the struct takes on any system.
_UNMANAGED_CALLERS_ONLY = ctypes.c_void_p(-1)
_EXPORTS = "Helix.Gpu.Native.Exports, Helix.Gpu.Native"
_HOST_LIBRARY = {"win32": "hostfxr.dll", "darwin": "libhostfxr.dylib"}.get(sys.platform, "libhostfxr.so")
_HostText: Any = ctypes.c_wchar_p if sys.platform == "win32" else ctypes.c_char_p


class _HostParameters(ctypes.Structure):
    _fields_ = [("size", ctypes.c_size_t), ("host_path", _HostText), ("dotnet_root", _HostText)]


class Runtime:
    """The entry points of Helix.Gpu.Native. ctypes releases the GIL while they run."""

    def __init__(self, home: Path) -> None:
        with _no_diagnostics(), _own_signals():
            self._find = _start(home)
        self.start = self._export("Start", ctypes.c_int64, ctypes.c_char_p, ctypes.c_int64)
        self.poll = self._export("Poll", ctypes.c_char_p, ctypes.c_int64, ctypes.c_int32)
        self.stop = self._export("Stop", ctypes.c_int32, ctypes.c_int64, ctypes.c_int32)
        self.release = self._export("Release", ctypes.c_int32, ctypes.c_int64)
        self.process = os.getpid()

    def _export(self, name: str, returns: Any, *takes: Any) -> Any:
        address = ctypes.c_void_p()
        status = self._find(_text(_EXPORTS), _text(name), _UNMANAGED_CALLERS_ONLY, None, None, ctypes.byref(address))
        _check(status, f"find {name}")
        return ctypes.CFUNCTYPE(returns, *takes)(address.value or 0)


_starting = threading.Lock()
_started: Runtime | None = None


def folder() -> Path:
    """Where the bundled runtime and the helix program are."""
    return Path(os.environ.get("HELIX_GPU_RUNTIME") or Path(__file__).with_name("_dotnet")).resolve()


def runtime() -> Runtime:
    global _started
    if _started is None:
        with _starting:
            if _started is None:
                _started = Runtime(folder())
    if _started.process != os.getpid():
        raise RuntimeError(
            "Helix cannot run in a process that was forked after Helix was first used. "
            'Start workers with multiprocessing.get_context("spawn"), or use threads: Helix releases the GIL.')
    return _started


def _text(value: str | Path) -> Any:
    return _HostText(str(value) if sys.platform == "win32" else os.fsencode(value))


def _check(status: int, step: str) -> None:
    if status < 0:
        raise RuntimeError(
            f"Helix's .NET runtime could not {step} (status {status & 0xFFFFFFFF:#x}). A process can hold only one, "
            "so if another package has started .NET, use Helix in a process of its own. Otherwise install helix-gpu again.")


@contextmanager
def _no_diagnostics() -> Iterator[None]:
    """Diagnostics would leave pipes in the temporary folder. The runtime reads this once, as it starts."""
    name = "DOTNET_EnableDiagnostics"
    is_ours = name not in os.environ
    os.environ.setdefault(name, "0")
    try:
        yield
    finally:
        if is_ours:
            del os.environ[name]


@contextmanager
def _own_signals() -> Iterator[None]:
    """Takes back the signals that .NET claims. Its handlers signal the process that started it, even from a forked child."""
    if sys.platform == "win32":
        yield
        return
    # Unlike signal.signal, this works on any thread.
    sigaction = ctypes.CDLL(None).sigaction
    claimed = (signal.SIGINT, signal.SIGTERM, signal.SIGQUIT)
    actions = {number: ctypes.create_string_buffer(_SIGACTION_BYTES) for number in claimed}
    for number, action in actions.items():
        sigaction(int(number), None, action)
    try:
        yield
    finally:
        for number, action in actions.items():
            sigaction(int(number), action, None)


def _start(home: Path) -> Any:
    """Returns the runtime's function that finds entry points."""
    if not (home / _HOST_LIBRARY).exists():
        raise RuntimeError(f"Helix's runtime is not in {home}. Install the package with pip, which builds it.")
    host = ctypes.CDLL(str(home / _HOST_LIBRARY))
    arguments = (_HostText * 1)(_text(home / "helix.dll"))
    parameters = _HostParameters(ctypes.sizeof(_HostParameters), _text(home / "helix"), _text(home))
    context, find = ctypes.c_void_p(), ctypes.c_void_p()
    status = host.hostfxr_initialize_for_dotnet_command_line(1, arguments, ctypes.byref(parameters), ctypes.byref(context))
    _check(status, "be set up")
    _check(host.hostfxr_get_runtime_delegate(context, _GET_FUNCTION_POINTER, ctypes.byref(find)), "start")
    pointers = [ctypes.c_void_p] * 4
    return ctypes.CFUNCTYPE(ctypes.c_int32, _HostText, _HostText, *pointers)(find.value or 0)
