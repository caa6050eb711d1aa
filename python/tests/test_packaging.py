"""The installed distribution: its metadata, its files and its `helix` command."""
import json
import os
import re
import signal
import subprocess
import sys
import sysconfig
from importlib import metadata
from pathlib import Path

import pytest

from helix_gpu import _runtime

HELIX = Path(sysconfig.get_path("scripts")) / "helix"
SAMPLE = Path(__file__).resolve().parents[2] / "data-samples" / "three-conditions.h5"


def run(*words, **options):
    return subprocess.run([str(word) for word in words], capture_output=True, text=True, timeout=120, **options)


@pytest.mark.parametrize("command", [[HELIX], [sys.executable, "-m", "helix_gpu"]], ids=["script", "module"])
def test_the_program_has_the_version_of_the_distribution(command):
    assert run(*command, "--version").stdout.strip() == metadata.version("helix-gpu")


def test_numpy_is_the_only_requirement():
    required = [line for line in metadata.requires("helix-gpu") if "extra ==" not in line]
    assert [re.match(r"[\w-]+", line)[0] for line in required] == ["numpy"]


def test_the_package_is_marked_as_typed():
    assert Path(_runtime.__file__).with_name("py.typed").is_file()


def test_the_licences_go_along():
    licences = _runtime.folder() / "licenses"
    assert ".NET Foundation" in next(licences.glob("microsoft.netcore.app.runtime.*-LICENSE.TXT")).read_text()
    assert "id: ILGPU" in (licences / "INDEX.txt").read_text(encoding="utf-8")


def test_the_command_writes_a_report_with_an_empty_environment(tmp_path):
    done = run(HELIX, "analyze", SAMPLE, "--label", "condition", "-o", tmp_path / "a report", "--json", env={})
    assert json.loads(done.stdout)["accuracy"] == 1
    assert "<img" in (tmp_path / "a report" / "report.html").read_text(encoding="utf-8")


def test_a_refusal_is_the_programs_own(tmp_path):
    words = "info", tmp_path / "missing.nwb"
    through_script, direct = run(HELIX, *words), run(_runtime.folder() / "helix", *words)
    assert through_script.returncode == direct.returncode != 0
    assert through_script.stderr == direct.stderr


def test_submitted_jobs_run_the_bundled_program(tmp_path):
    done = run(HELIX, "submit", "--shards", 2, "--dry-run", "--", "transform", SAMPLE, "-o", "out.h5", cwd=tmp_path)
    assert str((_runtime.folder() / "helix").resolve()) in done.stdout


@pytest.mark.skipif(sys.platform != "linux", reason="Reads /proc.")
def test_the_script_becomes_the_program_and_gets_its_signals(tmp_path):
    slow_test = ["--null", "jitter", "--jitter", "0.01", "--surrogates", "100000"]
    with subprocess.Popen([HELIX, "significance", SAMPLE, *slow_test, "-o", tmp_path / "p.h5"], stderr=subprocess.PIPE) as job:
        try:
            while not any(tmp_path.iterdir()):
                with pytest.raises(subprocess.TimeoutExpired):
                    job.wait(0.02)
            assert os.path.samefile(f"/proc/{job.pid}/exe", _runtime.folder() / "helix")
            job.send_signal(signal.SIGINT)
            assert b"Stopped on request" in job.communicate(timeout=60)[1]
            assert job.returncode == 1
        finally:
            job.kill()
    assert not (tmp_path / "p.h5").exists()
