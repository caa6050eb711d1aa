"""Arrays go in with no copy where they fit, are converted where that is exact, and are refused otherwise."""
import datetime
import tracemalloc

import numpy as np
import pytest
import quantities as pq

import helix_gpu as helix

GOOD = dict(
    times=np.array([0.125, 0.5, 2.25, 2.75]), neurons=np.array([1, 3, 2, 3], "i4"), offsets=np.array([0, 2, 4]),
    start=np.array([0.0, 2.0]), stop=np.array([1.0, 3.0]), neuron_count=3)


def unaligned(array):
    return np.frombuffer(b"\0" + array.tobytes(), array.dtype, offset=1)


@pytest.mark.parametrize("harmonic, precision, tolerance", [(1, "single", 5e-6), (3, "double", 1e-12)])
def test_the_direct_sum(direct_sum, harmonic, precision, tolerance):
    rng = np.random.default_rng(1)
    times, neurons = np.sort(rng.uniform(0, 2, 300)), rng.integers(1, 14, 300)
    offsets = np.searchsorted(times, [0, 1, 2])
    mu = helix.transform(times, neurons, offsets, [0, 1], [1, 2], 13, harmonic=harmonic, precision=precision)
    expected = direct_sum([times[neurons == neuron] for neuron in range(1, 14)], [0, 1], [1, 2], harmonic)
    assert np.linalg.norm(mu - expected) <= tolerance * np.linalg.norm(expected)


@pytest.mark.parametrize("form", [
    list, tuple, iter, unaligned, np.ma.array, lambda a: a.tolist(), lambda a: a[:, None], lambda a: np.repeat(a, 2)[::2],
    lambda a: a[::-1].copy()[::-1], lambda a: a.astype(a.dtype.newbyteorder(">")), lambda a: a.astype("f4"),
    lambda a: a.astype(object), lambda a: a.astype(np.longdouble)])
def test_other_forms_give_the_same(form):
    given = {name: form(value) if name != "neuron_count" else value for name, value in GOOD.items()}
    assert np.array_equal(helix.transform(**given), helix.transform(**GOOD))


@pytest.mark.parametrize("form", [
    lambda ms: ms * pq.ms, lambda ms: pq.Quantity(ms.astype("f4"), "ms"), lambda ms: [one * pq.ms for one in ms],
    lambda ms: ms.astype("m8[ms]"), lambda ms: list(ms.astype("m8[ms]")),
    lambda ms: [datetime.timedelta(milliseconds=int(one)) for one in ms]])
def test_units_become_seconds(form):
    given = {name: form((1000 * GOOD[name]).astype(int)) for name in ("times", "start", "stop")}
    assert np.abs(helix.transform(**{**GOOD, **given}) - helix.transform(**GOOD)).max() < 1e-7


@pytest.mark.parametrize("name, value", [
    ("neurons", [1, 2.5, 2, 3]), ("neurons", np.array([1, 2.5, 2, 3])), ("neurons", np.array([1, np.nan, 2, 3])),
    ("neurons", np.array([1, np.inf, 2, 3])), ("neurons", np.array([1, 2 ** 32 + 1, 2, 3])), ("neurons", [1, 2 ** 70, 2, 3]),
    ("neurons", np.ones(4, bool)), ("neurons", [1, True, 2, 3]), ("neurons", ["1", "3", "2", "3"]), ("neurons", [1, None, 2, 3]),
    ("neurons", np.ma.array([1, 3, 2, 3], mask=[0, 1, 0, 0])), ("neurons", np.ones(4) * pq.s), ("neurons", {1, 2, 3}),
    ("offsets", [0, 1.5, 4]), ("offsets", np.array([0, 2, 2 ** 63 + 4], "u8")), ("offsets", np.array([0, 2, 1e30])),
    ("times", GOOD["times"] + 0j), ("times", GOOD["times"].astype(str)), ("times", "1234"), ("times", np.zeros((2, 2))),
    ("times", np.arange(4).astype("M8[s]")), ("times", np.arange(4).astype("m8")), ("times", [object()] * 4),
    ("times", np.ones(4) * pq.mV), ("times", np.full(4, 2 ** 60)), ("times", [[0.1], [0.2, 0.3]]), ("times", None),
    ("times", np.ma.array(GOOD["times"], mask=[1, 0, 0, 0])), ("times", [0.1, np.ma.masked, 2.1, 2.2]),
    ("start", np.array(0.0)), ("start", 0.0), ("neuron_count", 3.5), ("neuron_count", "3"), ("neuron_count", True)])
def test_what_would_be_converted_wrongly_is_refused(name, value):
    with pytest.raises(ValueError, match=name):
        helix.transform(**{**GOOD, name: value})


@pytest.mark.parametrize("name, value", [
    ("neurons", [1, 0, 2, 3]), ("neurons", [1, 4, 2, 3]), ("neurons", [1]), ("offsets", []), ("offsets", [0, 5, 4]),
    ("offsets", [-1, 2, 4]), ("offsets", [0, 2, 2 ** 62]), ("stop", [1.0]), ("stop", [0.0, 3.0]), ("start", [np.nan, 2]),
    ("neuron_count", 0), ("neuron_count", 2 ** 40)])
def test_arrays_that_do_not_fit_together_are_refused(name, value):
    with pytest.raises(ValueError):
        helix.transform(**{**GOOD, name: value})


def test_no_spikes_give_zeros():
    assert np.array_equal(helix.transform([], [], [0, 0], [0], [1], 3), np.zeros((1, 3)))


def test_arrays_that_fit_are_not_copied():
    count = 1_000_000
    times, neurons = np.linspace(0, 0.9, count), np.ones(count, "i4")
    wide = neurons.astype("i8")
    times.flags.writeable = False
    helix.transform(**GOOD)
    tracemalloc.start()
    try:
        mu = helix.transform(times, neurons, [0, count], [0], [1], 200_000, quiet=True)
        for ids in (neurons, wide):
            helix.Recording(times=times, neurons=ids, quiet=True).close()
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < count // 2 < mu.nbytes
