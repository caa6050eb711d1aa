"""Fingerprints as features for scikit-learn."""
from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, _bridge, _options
from ._results import Result

try:
    from sklearn.base import BaseEstimator, TransformerMixin
    from sklearn.utils.multiclass import check_classification_targets
    from sklearn.utils.validation import check_is_fitted, column_or_1d
except ImportError as cause:
    raise ImportError("HelixFeatures needs scikit-learn. Install it with: pip install scikit-learn") from cause


class HelixFeatures(TransformerMixin, BaseEstimator):
    """A scikit-learn transformer from complex fingerprints to the standardised real and imaginary parts of the best helices.

    A fingerprint depends on its own trial alone, so compute all of them once. The ranking and the scaling are learnt in fit,
    and so from the training fold only:

        model = make_pipeline(HelixFeatures(top=10), LinearSVC())
        cross_val_score(model, trials.transform().mu, trials.trials["side"])

    The folds are yours: unlike Trials.decode, this does not guard against drift or overlapping windows.

    Args:
        top: Keep this many helices, by between-label over within-label variance. None keeps all, and needs no labels.
        helices: Choose only among these helices. Default: all. Column c of an array is helix c + 1; a Result names its own.

    Attributes:
        helices_: The helices kept, best first. Each gives two features: its real part, then its imaginary part.
        mean_, scale_: Each feature's mean and standard deviation in the training data.
        n_features_in_: The number of helices that fit saw.
    """

    def __init__(self, top: int | None = 10, helices: _options.Numbers | None = None) -> None:
        self.top = top
        self.helices = helices

    def fit(self, X: ArrayLike | Result, y: ArrayLike | None = None) -> HelixFeatures:
        """Rank the helices of X [trials, helices] by the labels y, and learn each feature's mean and scale."""
        mu = _fingerprints(X)
        named = np.array(X.helices) if isinstance(X, Result) else np.arange(1, mu.shape[1] + 1)
        columns = self._candidates(named)
        if self.top is not None:
            columns = columns[self._best(mu[:, columns], y)]
        features = _parts(mu[:, columns])
        spread = features.std(axis=0)
        # What is constant but for rounding must not be blown up.
        is_constant = spread <= 10 * np.finfo(np.float64).eps * np.abs(features).max(axis=0)
        self._named = named if isinstance(X, Result) else None
        self._columns = columns
        self.n_features_in_ = mu.shape[1]
        self.helices_ = named[columns]
        self.mean_ = features.mean(axis=0)
        self.scale_ = np.where(is_constant, 1.0, spread)
        return self

    def transform(self, X: ArrayLike | Result) -> NDArray[np.float64]:
        """The features [trials, 2 × kept helices] of the fingerprints X."""
        check_is_fitted(self)
        mu = _fingerprints(X)
        if mu.shape[1] != self.n_features_in_:
            raise ValueError(f"X has {mu.shape[1]} helices, but HelixFeatures was fitted on {self.n_features_in_}.")
        if isinstance(X, Result) and self._named is not None and not np.array_equal(X.helices, self._named):
            raise ValueError("X holds other helices than those that HelixFeatures was fitted on.")
        return (_parts(mu[:, self._columns]) - self.mean_) / self.scale_

    def get_feature_names_out(self, input_features: ArrayLike | None = None) -> NDArray[np.object_]:
        """The features' names, such as helix8_real and helix8_imag."""
        check_is_fitted(self)
        return np.array([f"helix{helix}_{part}" for helix in self.helices_ for part in ("real", "imag")], dtype=object)

    def _candidates(self, named: NDArray[Any]) -> NDArray[Any]:
        if self.helices is None:
            return np.arange(len(named))
        listed: Any = self.helices
        wanted = _arrays.whole(listed if _options.is_several(listed) else [listed], "helices", np.int64).tolist()
        column_of = {helix: column for column, helix in enumerate(named.tolist())}
        absent = [helix for helix in wanted if helix not in column_of]
        if absent:
            raise ValueError(f"helices names {absent[0]}, which is not among the {len(named)} helices of X.")
        if not wanted or len(set(wanted)) < len(wanted):
            raise ValueError("helices must name at least one helix, and none twice.")
        return np.array([column_of[helix] for helix in wanted])

    def _best(self, mu: NDArray[Any], y: ArrayLike | None) -> NDArray[Any]:
        top = _arrays.integer(self.top, "top")
        if top < 1:
            raise ValueError(f"top is {top}, but must be at least 1, or None for all helices.")
        if y is None:
            raise ValueError("Ranking the helices needs the labels y. Give them, or set top=None.")
        labels = column_or_1d(y)
        if len(labels) != len(mu):
            raise ValueError(f"y has {len(labels)} labels for {len(mu)} trials.")
        if any(_arrays.is_missing(label) for label in labels):
            raise ValueError("y has missing labels. Leave those trials out.")
        check_classification_targets(labels)
        classes, codes = np.unique(labels, return_inverse=True)
        if len(classes) < 2:
            raise ValueError("Ranking the helices needs at least two labels in y.")
        flat = np.ascontiguousarray(mu, dtype=np.complex64).ravel()
        texts = [str(code) for code in codes.tolist()]
        return _bridge.call("rank", quiet=True, mu=flat, columns=mu.shape[1], labels=texts, top=min(top, mu.shape[1]))


def _fingerprints(X: Any) -> NDArray[Any]:
    if isinstance(X, Result) and "mu" not in X:
        raise ValueError(f"X is a result of {X.command}, which has no fingerprints. Give that of transform.")
    mu = X.mu if isinstance(X, Result) else np.asarray(X)
    if mu.ndim != 2 or mu.dtype.kind != "c" or mu.size == 0:
        raise ValueError(f"X must be complex fingerprints [trials, helices], but is {mu.dtype} of the shape {mu.shape}.")
    if np.ma.is_masked(X) or not np.isfinite(mu).all():
        raise ValueError("X holds NaN, infinite or masked values. Leave those trials out.")
    return mu


def _parts(mu: NDArray[Any]) -> NDArray[np.float64]:
    return np.ascontiguousarray(mu, dtype=np.complex128).view(np.float64)
