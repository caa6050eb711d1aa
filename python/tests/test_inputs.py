"""The objects in which users hold spikes and trials."""
import gc
from collections import UserDict
from types import SimpleNamespace

import neo
import numpy as np
import pandas as pd
import pytest
import quantities as pq

import helix_gpu as helix

TRAINS = [np.array([0.1, 0.4, 2.2]), np.array([]), np.array([2.5, 0.25])]
WINDOWS = dict(start=[0, 2], stop=[1, 3])


class Group(UserDict):
    """What is read of a pynapple TsGroup."""

    metadata = pd.DataFrame({"depth": [20.0, 30.0, 10.0]}, index=[9, 4, 7])


class Sorting:
    """What is read of a SpikeInterface sorting. Only its last segment has spikes."""

    def __init__(self, unit_ids, segments=1):
        self.unit_ids, self.segments = np.array(unit_ids), segments
        self.properties = {"quality": np.array(["good", "mua", "good"]), "location": np.zeros((3, 2))}

    def get_num_segments(self):
        return self.segments

    def get_property_keys(self):
        return list(self.properties)

    def get_property(self, key):
        return self.properties[key]

    def get_unit_spike_train(self, unit_id, segment_index=None, return_times=False):
        assert return_times
        return TRAINS[list(self.unit_ids).index(unit_id)] if segment_index == self.segments - 1 else np.array([])


def group():
    return Group({key: SimpleNamespace(t=train) for key, train in zip([4, 7, 9], TRAINS)})


def neo_trains():
    return [neo.SpikeTrain(1000 * train * pq.ms, t_stop=3 * pq.s, depth=depth * pq.um) for train, depth in zip(TRAINS, [3, 1, 2])]


@pytest.mark.parametrize("units, ids", [
    (lambda: TRAINS, [1, 2, 3]), (lambda: (iter(train) for train in TRAINS), [1, 2, 3]),
    (lambda: np.array(TRAINS, dtype=object), [1, 2, 3]), (lambda: dict(zip([9, 2 ** 40, -4], TRAINS)), [9, 2 ** 40, -4]),
    (lambda: dict(zip("cab", TRAINS)), [1, 2, 3]), (lambda: dict(zip(["7", "007", "8"], TRAINS)), [1, 2, 3]),
    (lambda: pd.Series(TRAINS, index=[5, 3, 8]), [5, 3, 8]), (group, [4, 7, 9]), (neo_trains, [1, 2, 3]),
    (lambda: Sorting(["5", "3", "8"]), [5, 3, 8]), (lambda: Sorting(["a", "b", "c"]), [0, 1, 2])])
def test_spike_trains(direct_sum, units, ids):
    trials = helix.Recording(units()).trials(**WINDOWS)
    assert trials.neurons["id"].tolist() == ids
    assert np.abs(trials.transform().mu - direct_sum(TRAINS, **WINDOWS)).max() < 1e-6


def test_columns_choose_and_order_neurons():
    def ids(recording, **options):
        return recording.trials(**WINDOWS, **options).neurons["id"].tolist()
    assert ids(helix.Recording(group()), order_by="depth") == [7, 9, 4]
    assert ids(helix.Recording(neo_trains()), order_by="-depth") == [1, 3, 2]
    assert ids(helix.Recording(Sorting([5, 3, 8])), neurons_where="quality=good") == [5, 8]
    assert ids(helix.Recording(TRAINS, columns={"area": ["V1", "M1", "V1"]}), neurons_where="area=V1") == [1, 3]


def test_names_choose_neurons(direct_sum):
    recording = helix.Recording(dict(zip("abc", TRAINS)))
    trials = recording.trials(**WINDOWS, neurons=["c", "a"])
    assert trials.neurons["name"].tolist() == ["c", "a"]
    assert np.abs(trials.transform().mu - direct_sum(TRAINS[::-2], **WINDOWS)).max() < 1e-6
    with pytest.raises(ValueError, match="'d'"):
        recording.trials(**WINDOWS, neurons=["a", "d"])


def test_segments_need_a_choice():
    sorting = Sorting([1, 2, 3], segments=2)
    with pytest.raises(ValueError, match="segment="):
        helix.Recording(sorting)
    assert helix.Recording(sorting, segment=1).info().spikes == 5


@pytest.mark.parametrize("arguments, message", [
    (dict(), "either"), (dict(times=[1.0]), "either"), (dict(units=TRAINS, times=[1.0], neurons=[1]), "either"),
    (dict(units="session.nwb"), "open"), (dict(units=np.zeros((3, 4))), "times="), (dict(units=[0.1, 0.2]), "unit 1"),
    (dict(units=pd.DataFrame({"time": [0.1], "neuron": [1]})), "times="), (dict(units=[]), "no neurons"),
    (dict(units={1: [0.1], "1": [0.2]}), "twice"), (dict(units=neo_trains(), time_unit="ms"), "own unit"),
    (dict(times=[0.1], neurons=[1.5]), "neurons"), (dict(units=TRAINS, columns={"depth": [1]}), "depth")])
def test_wrong_spikes_are_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        helix.Recording(**arguments)


def test_trials_keep_converted_arrays_alive(direct_sum):
    samples = np.tile([100, 400, 2200, 2500, 250], 40_000)
    ids = np.tile([1.0, 1, 1, 3, 3], 40_000)
    recording = helix.Recording(times=samples, neurons=ids, time_unit="samples", sample_rate=1 * pq.kHz)
    trials = recording.trials(**WINDOWS, neurons=range(1, 4))
    del recording, samples
    gc.collect()
    assert np.abs(trials.transform(precision="double").mu / 40_000 - direct_sum(TRAINS, **WINDOWS)).max() < 1e-9


@pytest.mark.parametrize("table", [
    {"start": [0, 2], "stop": [1, 3], "label": ["l", "r"]},
    pd.DataFrame({"start_time": pd.to_timedelta([0, 2], "s"), "stop_time": [1, 3], "label": ["l", "r"]}, index=[8, 3]),
    np.rec.fromrecords([(0, 1, b"l"), (2, 3, b"r")], names="start,end,label"),
    SimpleNamespace(start=np.array([0, 2]), end=np.array([1, 3]), metadata=pd.DataFrame({"label": ["l", "r"]})),
    neo.Epoch([0, 2000] * pq.ms, durations=[1, 1] * pq.s, labels=np.array(["l", "r"]))])
def test_tables_of_trials(direct_sum, table):
    trials = helix.Recording(TRAINS).trials(table)
    assert trials.trials["label"].tolist() == ["l", "r"]
    assert np.abs(trials.transform().mu - direct_sum(TRAINS, **WINDOWS)).max() < 1e-6


def test_windows_take_units():
    trials = helix.Recording(TRAINS).trials({"go": [500, 2500] * pq.ms}, align="go", window=(-250 * pq.ms, pd.Timedelta("0.5s")))
    assert trials.trials["start"].tolist() == [0.25, 2.25] and trials.trials["stop"].tolist() == [1, 3]


@pytest.mark.parametrize("form", [
    list, pd.Categorical, lambda labels: pd.array(labels, "Int64"), lambda labels: np.array(labels, float),
    lambda labels: pd.array([label and label == 1 for label in labels], "boolean"),
    lambda labels: pd.array([label and "ab"[label - 1] for label in labels], "string"),
    lambda labels: ["ab"[label - 1] if label else np.nan for label in labels],
    lambda labels: np.ma.masked_equal([label or 0 for label in labels], 0)])
def test_missing_labels_are_no_condition(form):
    labels = form([1, 2, 2, None, 1, 2, 1, 1, None, 2, 1, 2])
    recording = helix.Recording(list(np.random.default_rng(0).uniform(0, 12, (5, 60))))
    trials = recording.trials(start=range(12), stop=range(1, 13), columns={"kind": labels})
    with pytest.warns(helix.HelixWarning):
        compared = trials.compare("kind")
    assert len(compared.labels) == 2 and compared.unlabelled_trials == 2


def test_columns_keep_their_values():
    table = pd.DataFrame({
        **WINDOWS, "correct": [True, False], "licks": [[0.1], [0.2, 0.3]], "stamp": np.array([2 ** 63 + 1, 1], "u8"),
        "side": pd.Categorical(["é", "右"]), "large": [2 ** 60 + 1, 2]})
    columns = helix.Recording(TRAINS).trials(table).trials
    assert "licks" not in columns
    assert columns["correct"].tolist() == [True, False] and columns["side"].tolist() == ["é", "右"]
    assert columns["stamp"][0] == str(2 ** 63 + 1) and columns["large"].tolist() == [2 ** 60 + 1, 2]


def test_labels_in_place_of_a_name_get_a_hint(trials):
    with pytest.raises(ValueError, match="columns="):
        trials.decode(trials.trials["condition"])
