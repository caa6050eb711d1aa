"""Requests and replies as JSON, in which arrays and .NET's objects pass by reference."""
from __future__ import annotations

import json
import math
import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from ._runtime import runtime

_HANDLE, _ARRAY, _NUMBER = "\0handle", "\0array", "\0number"
_ARRAY_TYPES = {np.dtype(name): name for name in ("float64", "int32", "int64", "bool", "complex64")}
_LONGEST_RANGE = 1 << 25


class Handle:
    """An object in .NET, which is freed when this is."""

    def __init__(self, number: int) -> None:
        self.number = number
        self._runtime = runtime()

    # The function is bound now, because the module may be gone by the time that the interpreter ends.
    def __del__(self, process: Any = os.getpid) -> None:
        if self._runtime.process == process():
            self._runtime.release(self.number)

    def __reduce__(self) -> Any:
        raise TypeError("This lives in the process that made it. Pickle a result, or open the recording again.")


class _LentMemory(Handle):
    """The base of an array whose values .NET holds."""

    def __init__(self, lent: dict[str, Any]) -> None:
        super().__init__(lent[_ARRAY])
        self.__array_interface__ = {
            "version": 3, "data": (lent["address"], False), "shape": tuple(lent["shape"]), "typestr": np.dtype(lent["type"]).str}


class Request:
    """It keeps its arrays and handles alive, so it must outlive its job."""

    def __init__(self, operation: str, arguments: Mapping[str, Any]) -> None:
        self._arrays: list[np.ndarray] = []
        self._handles: list[Handle] = []
        encoded = {name: self._encode(name, value) for name, value in arguments.items()}
        arrays = [(array.ctypes.data, array.size, _ARRAY_TYPES[array.dtype]) for array in self._arrays]
        self.text = json.dumps({"operation": operation, "arguments": encoded, "arrays": arrays}, ensure_ascii=False).encode()

    def _encode(self, name: str, value: Any) -> Any:
        if isinstance(value, np.generic):
            value = float(value) if isinstance(value, np.floating) else value.item()
        if isinstance(value, float) and not math.isfinite(value):
            return {_NUMBER: json.dumps(value)}
        if value is None or isinstance(value, (str, int, float)):
            return value
        if isinstance(value, os.PathLike):
            return os.fsdecode(value)
        if isinstance(value, Handle):
            self._handles.append(value)
            return {_HANDLE: value.number}
        if isinstance(value, range):
            return self._encode_range(name, value)
        if isinstance(value, np.ndarray):
            return self._encode_array(name, value)
        if isinstance(value, Mapping):
            return {str(key): self._encode(str(key), item) for key, item in value.items()}
        if isinstance(value, (list, tuple)):
            return [self._encode(name, item) for item in value]
        raise TypeError(f"{name} cannot be a {type(value).__name__}. Give a number, text or a list.")

    def _encode_range(self, name: str, numbers: range) -> Any:
        if numbers[_LONGEST_RANGE:]:
            raise ValueError(f"{name} is {numbers}, but may have at most {_LONGEST_RANGE:,} numbers.")
        return self._encode_array(name, np.arange(numbers.start, numbers.stop, numbers.step, dtype=np.int64))

    def _encode_array(self, name: str, given: np.ndarray) -> Any:
        # A plain view: a subclass could misreport its memory, and the array's owner cannot reshape or resize this one.
        array = np.asarray(given).view()
        if not (array.ndim == 1 and array.dtype in _ARRAY_TYPES and array.flags.c_contiguous and array.flags.aligned):
            raise TypeError(f"{name} cannot be an array of {array.dtype} with this shape and these strides. Give a list.")
        self._arrays.append(array)
        return {_ARRAY: len(self._arrays) - 1}


def decode(reply: bytes) -> Any:
    return json.loads(reply, object_hook=_decode_object)


def _decode_object(value: dict[str, Any]) -> Any:
    if _ARRAY in value and "address" in value:
        return np.asarray(_LentMemory(value))
    return Handle(value[_HANDLE]) if _HANDLE in value else value
