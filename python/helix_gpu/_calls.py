"""Calls the engine with converted options."""
from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from . import _bridge, _options
from ._results import Report, Result


def call(operation: str, options: Mapping[str, Any], **arguments: Any) -> Any:
    """The engine's reply. quiet is for the bridge, and the other options are for the engine."""
    given = dict(options)
    quiet = bool(given.pop("quiet", False))
    for label in (arguments.get("label"), given.get("label")):
        if _options.is_several(label):
            raise ValueError('label is the name of a trial column. Give its values to trials(), as columns={"name": values}.')
    return _bridge.call(operation, quiet=quiet, options=_options.converted(given), **arguments)


def result(operation: str, options: Mapping[str, Any], **arguments: Any) -> Result:
    """The engine's reply to a command, wrapped."""
    return wrapped(call(operation, options, **arguments))


def wrapped(reply: Mapping[str, Any]) -> Result:
    """A Report if the reply has a page, and else a Result."""
    return Report(reply) if reply.get("html") else Result(reply)
