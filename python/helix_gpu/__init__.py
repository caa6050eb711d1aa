"""Turns each trial's spikes into a complex fingerprint, by the multi-sample Discrete Helix Transform.

    import helix_gpu as helix

    recording = helix.open("session.nwb")            # or helix.Recording(spike_trains)
    trials = recording.trials(align="go_time", window=(-0.1, 0.3))
    trials.transform().mu
    trials.decode("side", method="multiscale").accuracy
    trials.analyze("side", output="report")

Options have the command line's names, with underscores, and its defaults; None stands for the default.
Times are seconds, unless they carry a unit. Bad input raises ValueError, and a failed device RuntimeError.
"""
from __future__ import annotations

import importlib.util as _imports
import typing as _typing

from ._bridge import HelixWarning
from ._commands import devices, info, load, merge, paths, simulate, verify
from ._program import submit
from ._recording import Recording, open
from ._results import Report, Result
from ._transform import transform
from ._trials import Trials

__all__ = [
    "HelixFeatures", "HelixWarning", "Recording", "Report", "Result", "Trials",
    "devices", "info", "load", "merge", "open", "paths", "simulate", "submit", "transform", "verify",
]

__version__: str

if _typing.TYPE_CHECKING:
    from ._features import HelixFeatures
else:
    def __getattr__(name: str) -> _typing.Any:
        # Both are slow to import, and scikit-learn is optional.
        if name == "HelixFeatures":
            from ._features import HelixFeatures
            return HelixFeatures
        if name == "__version__":
            from ._program import version
            return version()
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__", *(name for name in globals() if name.startswith("__"))]

    def _has_scikit_learn() -> bool:
        try:
            return _imports.find_spec("sklearn") is not None
        except (ImportError, ValueError):
            return False

    # help() and `import *` fetch every listed name.
    if not _has_scikit_learn():
        __all__.remove("HelixFeatures")
