"""Chosen windows and neurons of a recording, with a method for each analysis."""
from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal, NoReturn

from numpy.typing import NDArray

from . import _arrays, _calls, _columns, _movements
from ._options import Blocks, Compute, Epochs, FilePath, Null, Numbers, Resources, Table, Time, documents
from ._results import Report, Result

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Trials:
    """Windows of a recording, over neurons in a fixed order. Recording.trials makes them; len() counts the windows.

    Attributes:
        trials: The trial columns by name, with an entry for each window.
        neurons: The neuron columns by name, in helix order.
    """

    trials: dict[str, NDArray[Any]]
    neurons: dict[str, NDArray[Any]]

    def __init__(self, recording: object, reply: Mapping[str, Any]) -> None:
        self._handle = reply["handle"]
        # The recording's handle keeps alive the arrays that the engine reads.
        self._handle.keeps = recording
        self._count: int = reply["count"]
        self.trials = {name: _columns.as_array(values) for name, values in reply["trials"].items()}
        self.neurons = {name: _columns.as_array(values) for name, values in reply["neurons"].items()}

    @documents(Compute, Resources)
    def transform(
        self, *, output: FilePath | None = None, force: bool = False, shard: tuple[int, int] | None = None,
        resume: bool = False, **options: Unpack[Compute],
    ) -> Result:
        """Compute each trial's fingerprint.

        Args:
            output: Also write this fingerprint file.
            force: Replace the output even if Helix did not write it.
            shard: (i, n) computes part i of n, from 0, for merge to join.
            resume: Keep finished trials beside the output as the job goes, and carry on from any that were kept.

        Returns:
            mu [trials, helices], and helices, the k of each column.
        """
        own = dict(output=output, force=force, shard=shard, resume=resume)
        return _calls.result("transform", {**options, **own}, trials=self._handle)

    @documents(Compute, Resources)
    def significance(
        self, label: str | None = None, *, null: Null | None = None, surrogates: int | None = None, jitter: Time = None,
        analytic: bool = False, alpha: float | None = None, seed: int | None = None, output: FilePath | None = None,
        force: bool = False, shard: tuple[int, int] | None = None, resume: bool = False, **options: Unpack[Compute],
    ) -> Result:
        """Test which helices of each trial are stronger than chance.

        Args:
            label: For null="trials": draw within the conditions of this trial column.
            null: What trials are compared with: "shift" (the default), "uniform" (the paper's), "relabel", "jitter", or
                "trials", which discounts locking to the stimulus.
            surrogates: Surrogates for each trial. Default 1000.
            jitter: The width of the jitter null's bins, in seconds.
            analytic: Take p from the tail of a random walk, with no surrogates (shift and uniform).
            alpha: A helix counts as significant at or below this p. Default 0.05.
            seed: The seed of all random numbers. Default 0.
            output, force, shard, resume: As for transform.

        Returns:
            mu, p, p_fdr and p_fwer [trials, helices]; under null="trials" also p_session [helices].
        """
        own = dict(
            label=label, null=null, surrogates=surrogates, jitter=jitter, analytic=analytic, alpha=alpha, seed=seed,
            output=output, force=force, shard=shard, resume=resume)
        return _calls.result("significance", {**options, **own}, trials=self._handle)

    @documents(Compute, Resources)
    def trace(
        self, *, tolerance: float | None = None, output: FilePath | None = None, force: bool = False,
        **options: Unpack[Compute],
    ) -> Result:
        """List the spikes that make the chosen helices, as in trace(helices=[2, 8]).

        Args:
            tolerance: How far from the helix a spike may lie, as a share of the window. Default 0.05.
            output: Also write this CSV file.
            force: Replace the output even if Helix did not write it.

        Returns:
            trial (the source row), neuron (the id), time, helix and residual, with an entry for each spike of each helix.
        """
        own = dict(tolerance=tolerance, output=output, force=force)
        return _calls.result("trace", {**options, **own}, trials=self._handle)

    @documents(Compute, Resources)
    def compare(
        self, label: str | None = None, *, dimensions: int | None = None, clusters: int | None = None,
        blocks: Blocks | None = None, seed: int | None = None, output: FilePath | None = None, force: bool = False,
        **options: Unpack[Compute],
    ) -> Result:
        """Measure the distances between trials, embed them and cluster them.

        Args:
            label: The trial column that holds the conditions.
            dimensions: Dimensions of the embedding. Default 3.
            clusters: Clusters for k-means. Default: one for each label, or 3.
            blocks: "auto" (the default) guards against drift where labels come in blocks; "ignore" is for sorted trials.
            seed: The seed of all random numbers. Default 0.
            output: Also write this file.
            force: Replace the output even if Helix did not write it.

        Returns:
            distance [trials, trials], embedding, eigenvalues and cluster; with a label, distance_ratio and distance_ratio_p.
        """
        own = dict(dimensions=dimensions, clusters=clusters, blocks=blocks, seed=seed, output=output, force=force)
        return _calls.result("compare", {**options, **own}, trials=self._handle, label=label)

    @documents(Compute, Resources)
    def decode(
        self, label: str, *, method: Literal["svm", "centroid", "multiscale"] | None = None, top: int | None = None,
        harmonics: Numbers | None = None, folds: int | None = None, permutations: int | None = None,
        epoch: Epochs | None = None, dimensions: int | None = None, blocks: Blocks | None = None, seed: int | None = None,
        **options: Unpack[Compute],
    ) -> Result:
        """Predict a label from the fingerprints, beside chance and beside spike counts alone.

        Args:
            label: The trial column that holds the conditions.
            method: "svm" (the default), "centroid", or "multiscale": kernels at many harmonics, with tests of timing.
            top: The SVM takes this many best helices of each training fold. Default 10, or all of helices.
            harmonics: The harmonics of multiscale; h sees a time scale of the window over h. Default range(17).
            folds: Folds of the cross-validation. Default 10.
            permutations: Repeat with shuffled labels, for a p-value. Default 0.
            epoch: Also decode windows around events, such as {"delay": ("go_time", -0.5, 0)}.
            dimensions: Dimensions of the centroid method's embedding. Default 3.
            blocks: "auto" (the default) guards against drift where labels come in blocks; "ignore" is for sorted trials.
            seed: The seed of all random numbers. Default 0.

        Returns:
            accuracy, chance, rate_accuracy, confusion and predicted; multiscale adds interval, label_p, timing_p and harmonics.
        """
        own = dict(
            method=method, top=top, harmonics=harmonics, folds=folds, permutations=permutations, epoch=epoch,
            dimensions=dimensions, blocks=blocks, seed=seed)
        return _calls.result("decode", {**options, **own}, trials=self._handle, label=label)

    @documents(Compute, Resources)
    def contrast(
        self, label: str, *, alpha: float | None = None, blocks: Blocks | None = None, seed: int | None = None,
        output: FilePath | None = None, force: bool = False, **options: Unpack[Compute],
    ) -> Result:
        """Find the helices that differ between labels.

        Args:
            label: The trial column that holds the conditions.
            alpha: A helix differs at or below this corrected p. Default 0.05.
            blocks: "auto" (the default) guards against drift where labels come in blocks; "ignore" is for sorted trials.
            seed: The seed of all random numbers. Default 0.
            output: Also write this file.
            force: Replace the output even if Helix did not write it.

        Returns:
            differs, p_fwer, p_timing and p_magnitude [pairs, helices], and pairs, which holds positions in labels.
        """
        own = dict(alpha=alpha, blocks=blocks, seed=seed, output=output, force=force)
        return _calls.result("contrast", {**options, **own}, trials=self._handle, label=label)

    @documents(Compute, Resources)
    def paths(
        self, label: str, paths: FilePath | Table, *, dimensions: int | None = None, seed: int | None = None,
        **options: Unpack[Compute],
    ) -> Result:
        """Test whether trials that cluster with another label also moved like it. helix_gpu.paths pools recordings.

        Args:
            label: The trial column that holds the conditions.
            paths: A DataFrame, mapping or table file with the columns trial (the source row, from 0), x and y, in path
                order; or the name of a SpatialSeries of the NWB file.
            dimensions: Dimensions of the embedding. Default 3.
            seed: The seed of all random numbers. Default 0.

        Returns:
            misclustered, to_predicted, to_true and p.
        """
        own = dict(dimensions=dimensions, seed=seed)
        with _movements.as_file(paths) as file:
            return _calls.result("paths", {**options, **own}, recordings=[[self._handle, file]], label=label)

    @documents(Resources)
    def sequences(
        self, duration: Time, label: str | None = None, *, alpha: float | None = None, seed: int | None = None,
        output: FilePath | None = None, force: bool = False, tables: FilePath | None = None, figure: FilePath | None = None,
        **options: Unpack[Resources],
    ) -> Result:
        """Learn the orders in which neurons repeatedly fire. The search runs on the CPU.

        Args:
            duration: Roughly how long a sequence lasts, in seconds.
            label: Count each sequence's events under the conditions of this trial column.
            alpha: A sequence needs a corrected p at or below this. Default 0.05.
            seed: The seed of all random numbers. Default 0.
            output: Also write this file.
            force: Replace the output even if Helix did not write it.
            tables: Also write each sequence's neurons-I.csv and events-I.csv into this folder.
            figure: Also draw the raster before and after sorting, as .png or .svg.

        Returns:
            p [sequences], members (sequence, neuron, lag, width), events (sequence, time), and sequences, a summary of each.
        """
        own = dict(alpha=alpha, seed=seed, output=output, force=force, tables=tables, figure=figure)
        seconds = _arrays.second(duration, "duration")
        return _calls.result("sequences", {**options, **own}, trials=self._handle, duration=seconds, label=label)

    @documents(Compute, Resources)
    def analyze(
        self, label: str | None = None, *, output: FilePath | None = None, force: bool = False, paths: FilePath | Table = None,
        duration: Time = None, top: int | None = None, harmonics: Numbers | None = None, folds: int | None = None,
        permutations: int | None = None, epoch: Epochs | None = None, null: Null | None = None, surrogates: int | None = None,
        jitter: Time = None, analytic: bool = False, alpha: float | None = None, dimensions: int | None = None,
        clusters: int | None = None, blocks: Blocks | None = None, seed: int | None = None, **options: Unpack[Compute],
    ) -> Report:
        """Run every analysis that applies, and make a page of figures, which shows itself in a notebook.

        Args:
            label: The trial column that holds the conditions.
            output: Also write report.html, results.h5 and figures/ into this folder.
            force: Replace the output even if Helix did not write it.
            paths: Also test these paths of movement; see paths.
            duration: Also look for sequences that last roughly this many seconds.
            top, harmonics, folds, permutations, epoch: As for decode.
            null, surrogates, jitter, analytic: As for significance.
            dimensions, clusters, blocks: As for compare.
            alpha: The level of the tests and verdicts. Default 0.05.
            seed: The seed of all random numbers. Default 0.

        Returns:
            verdicts (each with its answer and p), multiscale, and the datasets of the analyses.
        """
        own = dict(
            output=output, force=force, duration=duration, top=top, harmonics=harmonics, folds=folds, permutations=permutations,
            epoch=epoch, null=null, surrogates=surrogates, jitter=jitter, analytic=analytic, alpha=alpha, dimensions=dimensions,
            clusters=clusters, blocks=blocks, seed=seed)
        with _movements.as_file(paths) as file:
            return Report(_calls.call("analyze", {**options, **own, "paths": file}, trials=self._handle, label=label))

    @documents(Compute, Resources)
    def bench(self, *, runs: int | None = None, **options: Unpack[Compute]) -> Result:
        """Time the transform from spikes in memory to fingerprints in memory.

        Args:
            runs: Timed runs, after untimed ones that plan and settle. Default 5.

        Returns:
            seconds (of the best run), spikes_per_second and error.
        """
        return _calls.result("bench", {**options, "runs": runs}, trials=self._handle)

    def __len__(self) -> int:
        return self._count

    def __repr__(self) -> str:
        return f"<Trials: {self._count:,} windows, {len(self.neurons.get('id', ())):,} neurons>"

    def __reduce__(self) -> NoReturn:
        raise TypeError(
            "Trials cannot be pickled or copied, as they live in this process's engine. "
            "Open the recording and choose its trials in the other process. Results can be pickled.")
