"""Writes, beside itself, the small inputs that PureHDF cannot write. All are synthetic.

Each holds one recording: neuron i of 7 fires at (j + i/8)/64 s for j below 100·i, in four one-second trials.
"""
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import scipy.io
import scipy.sparse

HERE = Path(__file__).resolve().parent
UNITS = [(np.arange(100 * i) + i / 8) / 64 for i in range(7)]
IDS = [10, 3, 500, 7, 8, 9, 40]


def write_nwb(name: str, dtype: str = "<f8", libver: str = "earliest", **storage: Any) -> None:
    with h5py.File(HERE / name, "w", libver=libver) as f:
        f.attrs["nwb_version"] = "2.7.0"
        f["units/id"] = np.array(IDS, dtype[0] + "i2")
        f.create_dataset("units/spike_times", data=np.concatenate(UNITS).astype(dtype), **storage)
        f["units/spike_times_index"] = np.cumsum([len(unit) for unit in UNITS]).astype(dtype[0] + "u2")
        trials = f.create_group("intervals/trials")
        trials["start_time"] = np.arange(4, dtype=dtype)
        trials["stop_time"] = np.arange(1, 5, dtype=dtype)
        trials["side"] = np.array(["left", "ä", "", "left"], h5py.string_dtype())
        trials["fixed"] = np.array([b"a", b"bb", b"c", b"d"])
        trials["correct"] = np.array([True, False, True, True])
        trials["outcome"] = np.array([5, 7, 7, 5], h5py.enum_dtype({"hit": 5, "miss": 7}, "i1"))
        trials["tags"] = np.arange(4)
        trials["tags_index"] = np.array([0, 1, 1, 4], "u1")
        trials["link"] = np.array([f["units"].ref] * 4, h5py.ref_dtype)


def write_unfinished() -> None:
    write_nwb("unfinished.nwb")
    with h5py.File(HERE / "unfinished.nwb", "r+") as f:
        times = f["units/spike_times"][:]
        del f["units/spike_times"]
        f.create_dataset("units/spike_times", times.shape, "f8", chunks=(100,))[:1000] = times[:1000]


def write_boastful() -> None:
    with h5py.File(HERE / "billion-neurons.h5", "w") as f:
        f.attrs["format"] = "helix-trials"
        f.create_dataset("neurons/id", (10**9,), "i8", chunks=(1000,))


def write_lzf() -> None:
    """LZF skips a chunk that it cannot shrink, so noise goes after the last trial."""
    write_nwb("lzf.nwb")
    with h5py.File(HERE / "lzf.nwb", "r+") as f:
        times = f["units/spike_times"][:]
        times[-200:] = np.sort(np.random.default_rng(0).uniform(10, 1e9, 200))
        del f["units/spike_times"]
        f.create_dataset("units/spike_times", data=times, chunks=(50,), compression="lzf")


def write_matlab(name: str, variables: dict[str, list[list[Any]]]) -> None:
    """Each variable is a list of MATLAB's columns, as HDF5 sees a cell array."""
    with h5py.File(HERE / name, "w", userblock_size=512) as f:
        cells = f.create_group("#refs#")

        def store(times: Any) -> Any:
            cell = cells.create_dataset(str(len(cells)), data=times[None, :] if len(times) else np.zeros(2, "u8"))
            cell.attrs["MATLAB_class"] = np.bytes_("double")
            if not len(times):
                cell.attrs["MATLAB_empty"] = np.uint8(1)
            return cell.ref

        for path, columns in variables.items():
            f[path] = np.array([[store(times) for times in column] for column in columns], h5py.ref_dtype)
            f[path].attrs["MATLAB_class"] = np.bytes_("cell")
    with open(HERE / name, "r+b") as raw:
        raw.write(b"MATLAB 7.3 MAT-file")


def cell_row(values: list[Any]) -> Any:
    cells = np.empty((1, len(values)), object)
    for at, value in enumerate(values):
        cells[0, at] = value
    return cells


def store_matlab(group: Any, name: str, value: Any) -> Any:
    """Stores in v7.3's way what scipy.io.savemat takes."""
    def references(cells: Any) -> Any:
        refs = group.file.require_group("#refs#")
        stored = [store_matlab(refs, str(len(refs)), cell).ref for cell in cells.ravel()]
        return np.array(stored, h5py.ref_dtype).reshape(cells.shape).T

    if isinstance(value, dict):
        node, kind = group.create_group(name), "struct"
        for field, inner in value.items():
            store_matlab(node, field, inner)
    elif isinstance(value, str):
        node, kind = group.create_dataset(name, data=np.frombuffer(value.encode("utf-16-le"), "<u2")[:, None]), "char"
    elif (value := np.atleast_2d(value)).dtype.names:
        node, kind = group.create_group(name), "struct"
        for field in value.dtype.names:
            node[field] = references(value[field])
    elif value.dtype == object:
        node, kind = group.create_dataset(name, data=references(value)), "cell"
    else:
        node, kind = group.create_dataset(name, data=value.T if value.size else np.zeros(2, "u8")), value.dtype.name
        if not value.size:
            node.attrs["MATLAB_empty"] = np.uint8(1)
    node.attrs["MATLAB_class"] = np.bytes_(kind.replace("float64", "double"))
    return node


def write_matlab_versions(stem: str, variables: dict[str, Any]) -> None:
    scipy.io.savemat(HERE / f"{stem}-v7.mat", variables, do_compression=True)
    with h5py.File(HERE / f"{stem}-v73.mat", "w", userblock_size=512) as f:
        for name, value in variables.items():
            store_matlab(f, name, value)
    with open(HERE / f"{stem}-v73.mat", "r+b") as raw:
        raw.write(b"MATLAB 7.3 MAT-file")


def write_cellexplorer() -> None:
    spikes = {
        "times": cell_row([unit[:, None] for unit in UNITS]),
        "ts": cell_row([(unit[:, None] * 512).astype("u2") for unit in UNITS]),
        "sr": 512.0,
        "cluID": np.array(IDS, float),
        "region": cell_row(["CA1", "ä"] * 3 + ["CA3"]),
    }
    write_matlab_versions("cellexplorer", {"spikes": spikes, "trials": {"offset": np.arange(4.0)}})


def write_binned() -> None:
    """Another recording: in trial k of 2, neuron i of 3 has (i + j + k) mod 3 spikes in bin j of 20 + 10·k, all from 0."""
    counts = [((np.arange(3)[:, None] + np.arange(20 + 10 * k) + k) % 3).astype("u1") for k in range(2)]

    def trials(matrices: list[Any]) -> dict[str, Any]:
        rows = zip(matrices, [7.0, 9.0], ["left", "right"], [np.array([1.0, 5])] * 2)
        return {"D": np.array([list(rows)], [(field, "O") for field in ("data", "trialId", "condition", "epochStarts")])}

    write_matlab_versions("binned", trials(counts))
    scipy.io.savemat(HERE / "binned-sparse.mat", trials([scipy.sparse.csc_matrix(matrix, dtype=float) for matrix in counts]))


if __name__ == "__main__":
    write_nwb("big-endian.nwb", ">f4")
    write_nwb("gzip.nwb", chunks=(13,), compression="gzip", shuffle=True, fletcher32=True)
    write_nwb("extensible.nwb", libver="latest", chunks=(50,), maxshape=(None,), compression="gzip")
    write_unfinished()
    write_boastful()
    write_lzf()
    by_trial = [[unit[(unit >= start) & (unit < start + 1)] - start for unit in UNITS] for start in range(4)]
    write_matlab("cells.mat", {"spikes/times": [UNITS], "by_trial": by_trial})
    write_cellexplorer()
    write_binned()
