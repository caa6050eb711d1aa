"""Writes random HDF5 files and, in cases.json, what they hold. Usage: random_hdf5.py FOLDER SEED COUNT"""
import ctypes
import itertools
import json
import os
import random
import sys
from typing import Any

import h5py
import numpy as np

LIBRARY = ctypes.CDLL(h5py.h5p.__file__)
WORDS = ["", "left", "right", "µm", "海馬", "a b", "x" * 19]
KINDS = ["integer", "float"] * 5 + ["narrow", "complex", "boolean", "enum", "text", "fixed text"] * 2 + ["odd float"]
PAGED = {100: (12_000, 13_000), 101: (140_000, None)}
ZSTANDARD = 32015
draw = random.Random()


def chance(probability: float) -> bool:
    return draw.random() < probability


def call(function: str, plan: Any, *arguments: Any) -> None:
    """For settings that h5py does not wrap."""
    assert getattr(LIBRARY, function)(ctypes.c_int64(plan.id), *arguments) >= 0


def new_file(path: str, is_latest: bool = False) -> Any:
    creation, access = h5py.h5p.create(h5py.h5p.FILE_CREATE), h5py.h5p.create(h5py.h5p.FILE_ACCESS)
    creation.set_userblock(draw.choice([0, 0, 512, 1024, 8192]))
    creation.set_sizes(*draw.choice([(8, 8), (8, 8), (8, 8), (4, 8)]))
    if chance(0.1):
        call("H5Pset_istore_k", creation, 2)
    if chance(0.1):
        call("H5Pset_shared_mesg_nindexes", creation, 1)
        call("H5Pset_shared_mesg_index", creation, 0, 0x182a, 1)
    oldest = draw.choice([h5py.h5f.LIBVER_EARLIEST, h5py.h5f.LIBVER_V18, h5py.h5f.LIBVER_LATEST, h5py.h5f.LIBVER_LATEST])
    access.set_libver_bounds(h5py.h5f.LIBVER_LATEST if is_latest else oldest, h5py.h5f.LIBVER_LATEST)
    return h5py.File(h5py.h5f.create(os.fsencode(path), fcpl=creation, fapl=access))


def new_values(kind: str, count: int) -> tuple[Any, Any]:
    """The values, and their type in the file."""
    order = draw.choice("<>")
    numbers = np.random.default_rng(draw.getrandbits(32))
    if kind in ("integer", "narrow"):
        dtype = np.dtype(order + draw.choice("iu") + draw.choice("1248"))
        bits = draw.randint(2, min(8 * dtype.itemsize, 50) - 1)
        values = (numbers.integers(0, 2 ** bits, count) - (2 ** (bits - 1) if dtype.kind == "i" else 0)).astype(dtype)
        stored = h5py.h5t.py_create(dtype).copy()
        if kind == "narrow":
            stored.set_precision(bits)
            stored.set_offset(draw.randint(0, 8 * dtype.itemsize - bits))
        return values, stored
    if kind in ("float", "odd float"):
        values = numbers.normal(0, 100, count).astype(order + "f" + (draw.choice("248") if kind == "float" else "4"))
    elif kind == "complex":
        values = (numbers.normal(size=count) + 1j * numbers.normal(size=count)).astype(order + draw.choice(["c8", "c16"]))
    elif kind == "boolean":
        values = numbers.random(count) < 0.5
    elif kind == "enum":
        values = numbers.integers(0, 3, count).astype(h5py.enum_dtype({"0.0": 0, "1.0": 1, "2.0": 2}, order + "i2"))
    else:
        words = [word.encode() for word in draw.choices(WORDS, k=count)]
        values = np.array(words, h5py.string_dtype() if kind == "text" else "S20")
    stored = h5py.h5t.py_create(values.dtype, logical=True).copy()
    if kind == "odd float":
        stored.set_ebias(100)
    if kind == "fixed text":
        stored.set_strpad(draw.choice([h5py.h5t.STR_NULLTERM, h5py.h5t.STR_NULLPAD, h5py.h5t.STR_SPACEPAD]))
    return values, stored


def add_filters(plan: Any, kind: str, dtype: Any, refusals: list[str]) -> None:
    if kind == "integer" and chance(0.3):
        plan.set_scaleoffset(h5py.h5z.SO_INT, 0)
    elif kind == "float" and dtype.itemsize > 2 and chance(0.3):
        plan.set_scaleoffset(h5py.h5z.SO_FLOAT_DSCALE, draw.randint(0, 4))
    elif kind == "narrow" and chance(0.1):
        plan.set_filter(h5py.h5z.FILTER_NBIT, h5py.h5z.FLAG_OPTIONAL)
        refusals.append("n-bit")
    if chance(0.4):
        plan.set_shuffle()
    if chance(0.4):
        plan.set_deflate(draw.randint(0, 9))
    elif chance(0.3):
        plan.set_filter(h5py.h5z.FILTER_LZF, h5py.h5z.FLAG_OPTIONAL)
    if kind != "text" and chance(0.3):
        plan.set_fletcher32()


def write_zstandard(dataset: Any, values: Any) -> None:
    library = ctypes.CDLL("libzstd.so.1")
    for corner in itertools.product(*(range(0, length, step) for length, step in zip(values.shape, dataset.chunks))):
        part = values[tuple(slice(start, start + step) for start, step in zip(corner, dataset.chunks))]
        chunk = np.zeros(dataset.chunks, values.dtype)
        chunk[tuple(slice(length) for length in part.shape)] = part
        packed = ctypes.create_string_buffer(2 * chunk.nbytes + 100)
        size = library.ZSTD_compress(packed, ctypes.c_size_t(len(packed)), chunk.tobytes(), ctypes.c_size_t(chunk.nbytes), 3)
        dataset.id.write_direct_chunk(corner, packed.raw[:size])


def write_data(group: Any) -> dict[str, Any]:
    kind = draw.choice(KINDS)
    is_long = chance(0.03)
    block = tuple(draw.choices([1, 2, 5, 9], k=draw.randint(2, 3)))
    shapes = [(3000,), (70, 70)] if is_long else [(draw.randint(1, 200),), block]
    shape = largest = draw.choice(shapes)
    values, stored = new_values(kind, int(np.prod(shape)))
    values = values.reshape(shape)
    refusals = ["IEEE"] if kind == "odd float" else []
    plan = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    layout = draw.choice(["chunked"] * 12 + ["contiguous"] * 3 + ["compact"] * (not is_long) + ["zstandard"] * (kind == "float"))
    has_fill = kind in ("integer", "float") and chance(0.4)
    if has_fill:
        plan.set_fill_value(np.array(values.flat[0]))
    elif kind in ("integer", "float") and chance(0.2):
        call("H5Pset_fill_value", plan, ctypes.c_int64(stored.id), None)
    if layout == "compact":
        plan.set_layout(h5py.h5d.COMPACT)
    elif layout != "contiguous":
        largest = tuple(draw.choice([length, length, length + 7, h5py.h5s.UNLIMITED]) for length in shape)
        sides = [1 if is_long else draw.choice([1, 2, 3, 16, length]) for length in shape]
        plan.set_chunk(tuple(min(side, most) for side, most in zip(sides, largest)))
    if layout == "zstandard":
        plan.set_filter(ZSTANDARD, h5py.h5z.FLAG_OPTIONAL)
    elif layout == "chunked":
        if chance(0.7):
            add_filters(plan, kind, values.dtype, refusals)
        if chance(0.15):
            call("H5Pset_chunk_opts", plan, 2)
        elif chance(0.2):
            plan.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)
    if chance(0.15):
        stored.commit(group.id, b"type")
    dataset = h5py.Dataset(h5py.h5d.create(group.id, b"data", stored, h5py.h5s.create_simple(shape, largest), plan))
    if layout == "zstandard":
        write_zstandard(dataset, values)
    elif chance(0.5 if has_fill else 0.05) and (has_fill or plan.fill_value_defined() != h5py.h5d.FILL_VALUE_UNDEFINED):
        first = draw.randrange(shape[0])
        dataset[first:] = values[first:]
        refusals += [] if has_fill else ["never written"]
    else:
        dataset[...] = values
    return {"kind": kind, "shape": shape, "refusals": refusals, "values": values if layout == "zstandard" else None}


def write_paged(group: Any, length: int, largest: int | None) -> dict[str, Any]:
    """So many chunks that their index is split into pages, of which only some are written."""
    dataset = group.create_dataset("data", (length,), "i4", chunks=(1,), maxshape=(largest,), fillvalue=-1)
    for first in [0, length - 3, *draw.sample(range(length - 3), 3)]:
        dataset[first:first + 3] = range(first, first + 3)
    values = np.concatenate([dataset[first:first + 1000] for first in range(0, length, 1000)])
    return {"kind": "integer", "shape": (length,), "refusals": [], "values": values}


def write_case(folder: str, number: int) -> dict[str, Any]:
    path = os.path.join(folder, f"{number}.h5")
    with new_file(path, is_latest=number in PAGED) as file:
        group = file.create_group("group", track_order=chance(0.3))
        case = write_paged(group, *PAGED[number]) if number in PAGED else write_data(group)
        prefix = draw.choice(["link", "länk"])
        for index in range(2500 if chance(0.01) else draw.choice([0, 3, 40])):
            group[f"{prefix} {index}"] = group["data"] if index % 2 else h5py.SoftLink("data")
        case["children"] = list(group)
        group["dangling"] = draw.choice([h5py.SoftLink("/nowhere"), h5py.SoftLink("dangling"), h5py.ExternalLink("none.h5", "/")])
        case["attributes"] = {f"nöte {index}": draw.choice(WORDS) for index in range(draw.choice([0, 2, 30]))}
        group.attrs.update(case["attributes"])
        group.attrs["number"] = np.full(draw.choice([1, 1000]), number, draw.choice(["<f8", ">i4"]))
        group.attrs["reference"] = group["data"].ref
        file["soft"] = h5py.SoftLink("/group")
    if case["values"] is None:
        with h5py.File(path) as file:
            case["values"] = file["group/data"][...]
    values: Any = np.asarray(case["values"]).ravel()
    if case["kind"] == "complex":
        values = values.astype(complex).view(float)
    case["values"] = [value.decode() if "text" in case["kind"] else repr(float(value)) for value in values]
    case.update(file=path, group=draw.choice(["group", "soft"]), number=number, files=1)
    if chance(0.25):
        case.update(file=os.path.join(folder, f"{number}-linking.h5"), files=2)
        with new_file(case["file"]) as file:
            file[case["group"]] = h5py.ExternalLink(draw.choice([path, os.path.basename(path)]), "/soft")
    return case


def main(folder: str, seed: str, count: str) -> None:
    cases = []
    for number in range(int(count)):
        draw.seed(f"{seed} {number}")
        cases.append(write_case(folder, number))
    with open(os.path.join(folder, "cases.json"), "w") as listing:
        json.dump(cases, listing)


if __name__ == "__main__":
    main(*sys.argv[1:])
