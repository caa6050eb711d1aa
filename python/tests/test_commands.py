"""Each command gives in Python what it gives on the command line, with all of its options."""
import shutil
import subprocess
import sys

import numpy as np
import pytest

import helix_gpu as helix

COMPUTE = dict(harmonic=1, precision="double", device="cpu", kernel="fft", verify="sample", threads=1, memory="256M", simd=128)
LABEL = dict(label="condition", seed=3)
CASES = {
    "transform": dict(helices=[2, 8], **COMPUTE),
    "significance": dict(null="trials", surrogates=30, alpha=0.1, **LABEL, **COMPUTE),
    "compare": dict(dimensions=2, clusters=4, blocks="ignore", **LABEL, **COMPUTE),
    "contrast": dict(alpha=0.01, blocks="ignore", helices=[2, 3, 8], **LABEL, **COMPUTE),
    "trace": dict(helices=[2, 8], tolerance=0.02, **COMPUTE),
}


def flags(options):
    for name, value in options.items():
        yield "--" + name.replace("_", "-")
        yield ",".join(map(str, value)) if isinstance(value, list) else value


def paths_of(trials):
    rng = np.random.default_rng(0)
    rows = np.repeat(trials.trials["row"], 4)
    return {"trial": rows, "x": rng.normal(size=len(rows)), "y": rng.normal(size=len(rows))}


@pytest.mark.parametrize("command", CASES)
def test_files_and_summaries_agree(program, samples, trials, tmp_path, command):
    output = tmp_path / ("out.csv" if command == "trace" else "out.h5")
    summary = program(command, samples / "three-conditions.h5", *flags(CASES[command]), "-o", output, "--json")
    written = helix.load(output)
    result = getattr(trials, command)(**CASES[command], quiet=True)
    assert result.summary == summary
    datasets = [name for name in written if isinstance(written[name], np.ndarray)]
    assert len(datasets) >= 2
    for name in datasets:
        if name == "residual":
            # The CSV file has six decimals.
            assert np.abs(result.residual - written.residual).max() <= 5e-7
        else:
            assert np.array_equal(result[name], written[name]), name


def test_decode_agrees(program, samples, trials):
    options = dict(top=3, folds=5, permutations=3, blocks="ignore", **LABEL)
    summary = program("decode", samples / "three-conditions.h5", *flags(options), "--epoch", "early=start:0:0.5", "--json")
    result = trials.decode(epoch={"early": ("start", 0, 0.5)}, **options)
    assert result.summary == summary
    assert np.mean(result.predicted == result.trials["condition"].astype(str)) == result.accuracy


def test_the_choice_of_trials_agrees(program, samples, tmp_path):
    source, output = samples / "three-conditions.h5", tmp_path / "out.h5"
    program(
        "transform", source, "--trials-where", "condition=2", "--align", "start", "--window", "0.1:0.9", "--sliding", "0.4:0.2",
        "--neurons", "9,3-7", "--time-offset", 0.01, "--events", "bursts", "--burst-sigma", 0.02, "--burst-threshold", 0.5,
        "-o", output)
    chosen = helix.open(source, time_offset=np.timedelta64(10, "ms")).trials(
        trials_where="condition=2", align="start", window=(0.1, 0.9), sliding=np.array([400, 200], "m8[ms]"),
        neurons=np.array([9, 3, 4, 5, 6, 7], "u1"), events="bursts", burst_sigma=0.02, burst_threshold=0.5)
    assert len(chosen) == 75 and chosen.neurons["id"].tolist() == [9, 3, 4, 5, 6, 7]
    assert np.array_equal(chosen.transform().mu, helix.load(output).mu)


def test_sequences_agree(program, samples, tmp_path):
    source, output = samples / "two-sequences.h5", tmp_path / "out.h5"
    summary = program("sequences", source, "--duration", 1, "--seed", 2, "-o", output, "--json")
    found = helix.open(source).sequences(np.timedelta64(1000, "ms"), seed=2)
    assert found.summary == summary and len(found.sequences) == 2
    assert np.array_equal(found.members["lag"], helix.load(output)["members/lag"])
    assert found.to_xarray().p.dims == ("sequence",)
    assert set(found.to_pandas()) == {"sequence", "neuron", "lag", "width"}
    assert len(found.to_pandas("events")) == sum(one["events"] for one in found.sequences)


def test_paths_in_memory_agree_with_a_file_and_pool(program, tmp_path):
    source, table = tmp_path / "weak.h5", tmp_path / "paths.csv"
    helix.simulate(source, neurons=30, trials=40, condition=[2, 8], share=0.15, interleave=True)
    trials = helix.open(source).trials()
    points = paths_of(trials)
    np.savetxt(table, np.column_stack(list(points.values())), "%.17g", ",", header="trial,x,y", comments="")
    summary = program("paths", source, "--label", "condition", "--paths", table, "--json")
    single = trials.paths("condition", points)
    assert single.misclustered > 0
    assert all(single.summary[key] == summary[key] for key in ("misclustered", "to_predicted", "to_true", "p"))
    both = [trials, helix.open(shutil.copy(source, tmp_path / "again.h5")).trials()]
    assert helix.paths(both, "condition", [points, table]).misclustered == 2 * single.misclustered
    with pytest.raises(ValueError, match="1 entries for 2"):
        helix.paths(both, "condition", points)
    with pytest.raises(ValueError, match="differ in length"):
        trials.paths("condition", {**points, "x": [1.0]})


def test_shards_merge(trials, tmp_path):
    parts = [tmp_path / f"part-{number}.h5" for number in range(2)]
    for number, part in enumerate(parts):
        trials.transform(shard=(number, 2), output=part)
    merged = helix.merge(parts, tmp_path / "all.h5", remove_parts=True)
    assert np.array_equal(merged.mu, trials.transform().mu)
    assert not any(part.exists() for part in parts)


def test_simulate_plants_shifted_helices(tmp_path):
    helix.simulate(tmp_path / "two.h5", trials=2, neurons=10, condition=[[2, (3, 0.25)], []], share=1, jitter=0, rate=0)
    expected = np.zeros((2, 10), complex)
    expected[0, 1:3] = 1, 1j
    assert np.abs(helix.open([tmp_path / "two.h5"]).trials().transform().mu - expected).max() < 1e-6


def test_info_devices_verify_and_bench(program, samples, trials):
    source = samples / "three-conditions.h5"
    assert helix.info(source).neurons == helix.open(source).info().neurons == 100
    assert helix.devices().to_pandas().set_index("name").usable["cpu"]
    assert helix.verify("reference", quick=True).passed
    assert trials.bench(runs=1).seconds > 0
    assert helix.__version__ == program("--version").strip()


def test_submit_gives_its_scripts(samples, tmp_path):
    job = ["transform", samples / "three-conditions.h5", "-o", tmp_path / "out.h5"]
    planned = helix.submit(job, shards=3, sbatch=["--partition=gpu"], merge_option="--partition=cpu", dry_run=True)
    assert planned.array_job is None
    assert all(word in planned.script for word in ("--array=0-2", "--partition=gpu", "--partition=cpu"))
    with pytest.raises(ValueError, match="absent.h5"):
        helix.submit(["transform", tmp_path / "absent.h5", "-o", tmp_path / "out.h5"], shards=2, dry_run=True)


def test_only_numpy_is_imported():
    script = """import sys
sys.modules["sklearn"] = None
from helix_gpu import *
Recording([[0.5]]).trials(start=[0], stop=[1], quiet=True).transform(quiet=True)
print({"pandas", "xarray", "neo", "quantities", "scipy", "h5py"} & set(sys.modules))"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.strip() == "set()"
