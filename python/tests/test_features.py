"""HelixFeatures in scikit-learn's pipelines."""
import pickle

import numpy as np
import pytest
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.linear_model import RidgeClassifier
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.pipeline import make_pipeline

import helix_gpu as helix


@pytest.fixture(scope="module")
def planted(trials):
    return trials.transform().mu, trials.trials["condition"]


def test_the_planted_helices_are_chosen_and_scaled_by_the_training_data(planted):
    mu, labels = planted
    features = helix.HelixFeatures(top=3).fit(mu[:50], labels[:50])
    assert sorted(features.helices_) == [2, 8, 40]
    best = features.helices_[0]
    assert features.get_feature_names_out()[:2].tolist() == [f"helix{best}_real", f"helix{best}_imag"]
    imaginary = mu[:, best - 1].imag.astype(float)
    expected = (imaginary[50:] - imaginary[:50].mean()) / imaginary[:50].std()
    assert np.abs(features.transform(mu[50:])[:, 1] - expected).max() < 1e-12
    assert np.array_equal(pickle.loads(pickle.dumps(features)).transform(mu), features.transform(mu))


def test_searches_and_clones(planted):
    model = make_pipeline(helix.HelixFeatures(helices=[2, 5, 8, 40]), RidgeClassifier())
    search = GridSearchCV(clone(model), {"helixfeatures__top": [1, 3]}, cv=3, error_score="raise").fit(*planted)
    assert search.best_score_ > 0.95


def test_noise_stays_at_chance_where_ranking_on_all_trials_would_not():
    rng = np.random.default_rng(0)
    mu = rng.normal(size=(100, 3000)) + 1j * rng.normal(size=(100, 3000))
    labels = np.tile(["left", "right"], 50)
    honest = cross_val_score(make_pipeline(helix.HelixFeatures(), RidgeClassifier()), mu, labels, error_score="raise").mean()
    leaky = cross_val_score(RidgeClassifier(), helix.HelixFeatures().fit_transform(mu, labels), labels).mean()
    assert 0.35 < honest < 0.65 and leaky > 0.75


def test_a_result_names_its_helices_and_no_labels_are_needed_for_all(trials):
    result = trials.transform(helices=[8, 40, 60])
    features = helix.HelixFeatures(top=None, helices=[40, 8]).fit(result)
    assert features.helices_.tolist() == [40, 8]
    assert np.corrcoef(features.transform(result)[:, 0], result.mu[:, 1].real)[0, 1] > 0.999999
    with pytest.raises(ValueError, match="other helices"):
        features.transform(trials.transform(helices=[1, 2, 3]))


def test_constant_features_stay_zero():
    assert np.abs(helix.HelixFeatures(top=None).fit_transform(np.full((7, 2), 0.1 + 0j))).max() < 1e-15


def test_wrong_input_is_refused(planted):
    mu, labels = planted
    for options, X, y, message in [
            ({}, mu, None, "top=None"), ({}, mu.real, labels, "complex"), ({}, mu * np.nan, labels, "NaN"),
            ({}, mu, labels[1:], "74 labels"), ({}, mu, labels * 0, "two labels"), ({}, mu, labels * np.nan, "missing"),
            ({"top": 0}, mu, labels, "top"), ({"helices": [0]}, mu, labels, "helices")]:
        with pytest.raises(ValueError, match=message):
            helix.HelixFeatures(**options).fit(X, y)
    with pytest.raises(NotFittedError):
        helix.HelixFeatures().transform(mu)
    with pytest.raises(ValueError, match="fitted on 100"):
        helix.HelixFeatures().fit(mu, labels).transform(mu[:, :50])
