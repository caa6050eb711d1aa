"""Results as Python objects."""
import copy
import gc
import html
import pickle
import re

import numpy as np
import pytest

import helix_gpu as helix


@pytest.fixture(scope="module")
def report(trials, tmp_path_factory):
    return trials.analyze("condition", analytic=True, harmonics=range(3), output=tmp_path_factory.mktemp("out") / "report")


def test_names_are_looked_up_in_order(trials):
    result = trials.contrast("condition")
    assert result.summary["trials"] == 75 and len(result.trials["row"]) == 75
    assert result.helices.shape == (100,) and result.summary["helices"] == 100
    assert result.blocked is False and result["trials/row"] is result.trials["row"]
    assert result.helices[result.differs[0]].tolist() == [2, 8]
    assert {"differs", "blocked", "neurons", "to_pandas"} <= set(dir(result))
    assert not hasattr(result, "_repr_html_")
    with pytest.raises(AttributeError, match="differs"):
        result.accuracy


def test_a_result_outlives_its_recording_and_file(samples, tmp_path):
    with helix.open(samples / "two-helices.h5") as recording:
        trials = recording.trials()
        result = trials.transform(output=tmp_path / "out.h5")
    with pytest.raises(ValueError, match="closed"):
        trials.transform()
    (tmp_path / "out.h5").unlink()
    del recording, trials
    gc.collect()
    assert np.abs(result.mu[0, 1:3] - [1, 1j]).max() < 1e-6


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))])
def test_results_can_be_copied_but_not_their_sources(duplicate, samples, trials, report):
    twin = duplicate(report)
    assert np.array_equal(twin.mu, report.mu) and not np.shares_memory(twin.mu, report.mu)
    assert twin.verdicts == report.verdicts and twin._repr_html_() == report._repr_html_() and str(twin) == str(report)
    for source in (trials, helix.open(samples / "two-helices.h5")):
        with pytest.raises(TypeError, match="other process"):
            duplicate(source)


def test_a_report_stays_in_its_frame(report):
    frame = re.fullmatch(r'<iframe [^<>]*sandbox=""[^<>]* srcdoc="([^"<>]*)"></iframe>', report._repr_html_())
    with open(f"{report.output}/report.html", encoding="utf-8") as page:
        assert html.unescape(frame[1]) == page.read()
    loaded = helix.load(report.output)
    assert loaded.verdicts == report.verdicts and loaded._repr_html_() == report._repr_html_()
    assert report.to_pandas().answer["timing"] == "yes"
    assert report.to_xarray().contrast_p_fwer.dims == ("pair", "helix")


@pytest.mark.parametrize("command, options, name, dimensions, rows", [
    ("transform", dict(helices=[2, 8]), "mu", ("trial", "helix"), 150),
    ("significance", dict(analytic=True), "p_fwer", ("trial", "helix"), 7500),
    ("compare", dict(), "distance", ("trial", "other_trial"), 75),
    ("contrast", dict(label="condition"), "p_fwer", ("pair", "helix"), 300),
    ("decode", dict(label="condition"), "confusion", ("label", "predicted_label"), 75),
    ("trace", dict(helices=2), "residual", ("spike",), None)])
def test_conversions_and_texts(trials, command, options, name, dimensions, rows):
    result = getattr(trials, command)(**options)
    variable = result.to_xarray()[name]
    assert variable.dims == dimensions and np.array_equal(variable, result[name])
    assert len(result.to_pandas()) == (rows or len(result[name]))
    assert command in repr(result) and len(repr(result)) < 200 and str(result) != repr(result)


def test_coordinates_and_rows_name_the_right_values(trials):
    result = trials.transform(helices=[2, 8])
    mu = result.to_xarray().mu
    assert abs(mu.sel(helix=8)).groupby("condition").mean().idxmax() == 2
    rows = result.to_pandas().set_index(["row", "helix"])
    assert rows.mu[5, 8] == result.mu[5, 1] and rows.condition[5, 8] == result.trials["condition"][5]
    pairs = trials.contrast("condition").to_pandas().query("differs and first == '2' and second == '3'")
    assert pairs.helix.tolist() == [8, 40]


def test_columns_named_like_ours_are_kept():
    recording = helix.Recording([[0.5], [1.5]], columns={"trial": [5, 6]})
    result = recording.trials(start=[0, 1], stop=[1, 2], columns={"mu": [1, 2], "helix": [3, 4], "trial": [7, 8]}).transform()
    converted = result.to_xarray()
    assert converted.trial_mu.values.tolist() == [1, 2] and converted.neuron_trial.values.tolist() == [5, 6]
    assert result.to_pandas().trial_helix.tolist() == [3, 3, 4, 4]
