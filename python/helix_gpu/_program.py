"""What is asked of the bundled helix program, and not of the engine in this process."""
from __future__ import annotations

import json
import shlex
import subprocess
from collections.abc import Iterable

from . import _bridge, _runtime
from ._options import FilePath
from ._results import Result

_BAD_INPUT = 2


def submit(
    command: str | Iterable[FilePath | float], *, shards: int, sbatch: str | Iterable[str] = (),
    merge_option: str | Iterable[str] = (), dry_run: bool = False, quiet: bool = False,
) -> Result:
    """Run a job as a Slurm array of shards, and merge them. The tasks run the helix program, so the job is a command line.

    Args:
        command: A transform or significance command, such as ["significance", "session.nwb", "-o", "tested.h5"].
            One string is split into words as a shell would, with nothing expanded.
        shards: Tasks in the job array.
        sbatch: Options for sbatch, such as ["--partition=gpu", "--gpus=1"].
        merge_option: Further sbatch options for the merge alone.
        dry_run: Give the scripts, and submit nothing.
        quiet: Show no progress. Warnings stay.

    Returns:
        array_job, merge_job, and folder, where the logs go; with dry_run, script.
    """
    flags = [flag for flag, is_set in (("--dry-run", dry_run), ("--quiet", quiet)) if is_set]
    for_merge = [f"--merge-option={option}" for option in _words(merge_option)]
    words = ["submit", "--json", "--shards", str(shards), *flags, *for_merge, *_words(sbatch), "--", *_words(command)]
    summary = json.loads(_run(words))
    for warning in summary.get("warnings", []):
        _bridge.warn(warning)
    text = summary.get("script") or f"Submitted job array {summary['array_job']}, and job {summary['merge_job']} to merge it."
    return Result({"command": "submit", "summary": summary, "text": text.splitlines()})


def version() -> str:
    """The installed package's version, or in a checkout the program's."""
    from importlib import metadata
    try:
        return metadata.version("helix-gpu")
    except metadata.PackageNotFoundError:
        return _run(["--version"]).strip()


def _words(given: str | Iterable[FilePath | float]) -> list[str]:
    return shlex.split(given) if isinstance(given, str) else [str(word) for word in given]


def _run(words: list[str]) -> str:
    program = str(_runtime.folder() / "helix")
    done = subprocess.run([program, *words], stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8", errors="replace")
    if done.returncode != 0:
        message = done.stderr.strip().removeprefix("helix: ") or f"helix ended with the status {done.returncode}."
        raise ValueError(message) if done.returncode == _BAD_INPUT else RuntimeError(message)
    return done.stdout
