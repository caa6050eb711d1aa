"""The boundary itself: memory, signals, threads and forks."""
import gc
import multiprocessing
import signal
import subprocess
import sys
import threading
import time
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import helix_gpu as helix
from helix_gpu import _bridge, _progress

LONG_JOB = """
import numpy as np, helix_gpu as helix
rng = np.random.default_rng(0)
trials = helix.Recording([rng.uniform(0, 50, 500) for _ in range(200)]).trials(start=np.arange(50), stop=np.arange(50) + 1)
trials.transform()
"""
ENDLESS = "trials.significance(null='jitter', jitter=0.02, surrogates=10_000_000)"


def one_spike(neurons=4):
    return helix.transform([0.25], [1], [0, 1], [0], [1], neurons)


def run(script):
    return subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def test_a_view_keeps_its_memory():
    row = one_spike()[0, 1:]
    expected = row.copy()
    gc.collect()
    others = [one_spike() * 0 for _ in range(50)]
    assert np.array_equal(row, expected) and len(others) == 50


def test_an_array_is_freed_with_its_last_view(monkeypatch):
    mu = one_spike()
    number, row, released = mu.base.number, mu[0], []
    monkeypatch.setattr(_bridge.runtime(), "release", released.append)
    del mu
    assert number not in released
    del row
    assert number in released


def test_a_stale_handle_is_an_error():
    with pytest.raises(ValueError, match="freed"):
        _bridge.call("close", recording=_bridge.Handle(10 ** 12))


def test_no_value_can_pass_for_an_address():
    with pytest.raises((ValueError, RuntimeError)):
        _bridge.call("of_arrays", times={"\0array": 7}, ids=np.array([1]))


@pytest.mark.parametrize("options, message", [
    (dict(memory="plenty"), "memory is \"plenty\""), (dict(threads=1.5), "whole number"), (dict(harmonic=2 ** 40), "harmonic"),
    (dict(precision="half"), '"single", "double"'), (dict(helices=[0]), "^helices names 0"),
    (dict(simd=float("nan")), "simd is NaN")])
def test_errors_name_options_as_python_does(options, message):
    with pytest.raises(ValueError, match=message):
        helix.transform([0.25], [1], [0, 1], [0], [1], 4, **options)


def test_advice_is_python():
    recording = helix.Recording([[0.1, 0.2], [0.3]])
    with pytest.raises(ValueError, match='null="jitter"'):
        recording.trials(window=(0, 1)).significance(jitter=0.1)
    assert eval(recording.info().summary["try"]).mu.shape == (1, 2)


def test_a_warning_points_at_the_caller_and_may_be_an_error():
    with pytest.warns(UserWarning, match="NaN") as caught:
        helix.transform([0.5, np.nan], [1, 1], [0, 2], [0], [1], 2)
    assert caught[0].filename == __file__
    with warnings.catch_warnings(), pytest.raises(UserWarning, match="No spike lies"):
        warnings.simplefilter("error")
        helix.transform([500.0], [1], [0, 1], [0], [1], 2)


def test_plans_of_other_sizes_do_not_mix():
    sizes = [3, 64, 3, 101] * 10
    with ThreadPoolExecutor(4) as pool:
        for size, mu in zip(sizes, pool.map(one_spike, sizes)):
            assert np.allclose(mu[0], 1j * np.exp(2j * np.pi * np.arange(1, size + 1) / size) / size, atol=1e-6)


def test_closing_waits_for_a_job_that_holds_no_gil(tmp_path, monkeypatch):
    at_work = threading.Event()
    helix.simulate(tmp_path / "in.h5")
    recording = helix.open(tmp_path / "in.h5")
    trials = recording.trials()
    monkeypatch.setattr(_progress.Progress, "show", lambda self, stage, share: stage and at_work.set())
    with ThreadPoolExecutor(1) as pool:
        job = pool.submit(trials.significance, null="jitter", jitter=0.1, surrogates=5000, threads=1)
        assert at_work.wait(60)
        recording.close()
        assert job.result().p.shape == (75, 100)
    with pytest.raises(ValueError, match="closed"):
        trials.transform()


def test_ctrl_c_stops_a_job_that_shows_progress():
    job = run(f"{LONG_JOB}\ntry:\n    {ENDLESS}\nexcept KeyboardInterrupt:\n    print(len(trials.transform().mu))")
    shown = ""
    while "%" not in shown and job.poll() is None:
        shown += job.stderr.read(1)
    job.send_signal(signal.SIGINT)
    assert job.communicate(timeout=60)[0] == "50\n"


def test_sigterm_still_ends_python():
    job = run(f"{LONG_JOB}\nprint(flush=True)\n{ENDLESS}")
    job.stdout.readline()
    time.sleep(0.2)
    job.terminate()
    assert job.wait(60) == -signal.SIGTERM


def test_python_may_end_during_a_job():
    in_background = f"threading.Thread(target=lambda: {ENDLESS}, daemon=True).start()"
    job = run(f"{LONG_JOB}\nimport threading, time\n{in_background}\ntime.sleep(0.3)")
    assert job.wait(60) == 0


def test_a_forked_child_is_told_to_spawn():
    kept = one_spike()
    with multiprocessing.get_context("fork").Pool(1) as pool, pytest.raises(RuntimeError, match="spawn"):
        pool.apply_async(one_spike).get(60)
    assert np.array_equal(kept, one_spike())
