"""Builds the wheel: the Python package, with Helix and the .NET runtime published into it. pyproject.toml has the metadata."""
import json
import platform
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from setuptools import setup
from setuptools.command.build_py import build_py

ROOT = Path(__file__).resolve().parent

# .NET's runtime identifier, and the wheel's tag. The versions are the oldest that the .NET runtime loads on.
PLATFORM_TAGS = {
    "linux-x64": "manylinux_2_27_x86_64",
    "linux-arm64": "manylinux_2_27_aarch64",
    "linux-musl-x64": "musllinux_1_2_x86_64",
    "linux-musl-arm64": "musllinux_1_2_aarch64",
    "osx-x64": "macosx_12_0_x86_64",
    "osx-arm64": "macosx_12_0_arm64",
    "win-x64": "win_amd64",
    "win-arm64": "win_arm64",
}

# Only debuggers, tracers and crash dumps use these.
NEVER_RUN = ["createdump*", "*mscordaccore*", "*mscordbi*", "libcoreclrtraceptprovider*", "*.pdb", "*.xml"]

LICENCE_NAMES = ("license", "third-party-notices", "notices")


def version() -> str:
    return ElementTree.parse(ROOT / "Directory.Build.props").findtext(".//Version", "")


def runtime_identifier() -> str:
    """That of this Python, which loads the runtime into its own process. The SDK's may differ."""
    system = {"darwin": "osx", "win32": "win"}.get(sys.platform, sys.platform)
    if "musl" in (sysconfig.get_config_var("HOST_GNU_TYPE") or ""):
        system += "-musl"
    machine = sysconfig.get_platform().removeprefix("win-") if system == "win" else platform.machine()
    architecture = {"x86_64": "x64", "amd64": "x64", "aarch64": "arm64"}.get(machine, machine)
    identifier = f"{system}-{architecture}"
    if identifier not in PLATFORM_TAGS or sys.maxsize < 2 ** 32:
        sys.exit(f"helix-gpu needs a 64-bit Python on Linux, macOS or Windows, on x64 or ARM. This one is for {identifier}.")
    return identifier


def find_sdk() -> str:
    dotnet = shutil.which("dotnet")
    # In this folder, the command fails unless an SDK satisfies global.json.
    if dotnet is None or subprocess.run([dotnet, "--version"], cwd=ROOT, capture_output=True).returncode != 0:
        sys.exit("Building helix-gpu needs the .NET 10 SDK, and no `dotnet` on the PATH has it. "
                 "Install it from https://dotnet.microsoft.com/download, or install a wheel that was built elsewhere.")
    return dotnet


def publish(target: Path, artifacts: Path) -> None:
    """Intermediate files go to `artifacts`, so this build and the checkout's own share nothing."""
    command = [
        find_sdk(), "publish", "src/Helix.Gpu.Cli", "--configuration", "Release", "--self-contained",
        "--runtime", runtime_identifier(), "--output", str(target), "--artifacts-path", str(artifacts),
        "--disable-build-servers", "--verbosity", "quiet", "-p:WithNative=true", "-p:DebugType=none",
        # A warning that only a later SDK gives must not stop an install.
        "-p:RunAnalyzers=false", "-p:TreatWarningsAsErrors=false"]
    if subprocess.run(command, cwd=ROOT).returncode != 0:
        sys.exit("`dotnet publish` failed, for the reason above. Its first run needs to reach NuGet.")


def remove_what_never_runs(target: Path) -> None:
    removed = {path for pattern in NEVER_RUN for path in target.glob(pattern)}
    for path in removed:
        path.unlink()


def bundled_packages(target: Path, artifacts: Path) -> list[Path]:
    """The folders of the NuGet packages that were published, the runtime among them."""
    libraries = json.loads((target / "helix.deps.json").read_bytes())["libraries"]
    restored = json.loads((artifacts / "obj/Helix.Gpu.Cli/project.assets.json").read_bytes())
    names = [name.removeprefix("runtimepack.").lower() for name, library in libraries.items() if library["type"] != "project"]
    caches = [Path(folder) for folder in restored["packageFolders"]]
    return [next(cache / name for cache in caches if (cache / name).is_dir()) for name in sorted(names)]


def copy_licences(packages: list[Path], target: Path) -> None:
    """Copies each package's licence files. Some have none, and only name their licence: the index has that."""
    target.mkdir()
    index = []
    for package in packages:
        name = package.parent.name
        description = ElementTree.parse(package / f"{name}.nuspec")
        fields = ("id", "version", "authors", "copyright", "license", "licenseUrl", "projectUrl")
        index += [f"{field}: {text}" for field in fields if (text := description.findtext(f".//{{*}}{field}"))]
        index.append("")
        for path in package.iterdir():
            if not path.name.lower().startswith(LICENCE_NAMES):
                continue
            if path.is_dir():
                shutil.copytree(path, target / f"{name}-{path.name}")
            else:
                shutil.copyfile(path, target / f"{name}-{path.name}")
    (target / "INDEX.txt").write_text("\n".join(index), encoding="utf-8")


class BuildWithRuntime(build_py):
    """Failures exit, because setuptools turns an exception of an editable build into a warning."""

    def run(self) -> None:
        super().run()
        packages = ROOT / "python" if self.editable_mode else Path(self.build_lib).resolve()
        target = packages / "helix_gpu" / "_dotnet"
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            published, artifacts = Path(scratch, "published"), Path(scratch, "artifacts")
            publish(published, artifacts)
            remove_what_never_runs(published)
            copy_licences(bundled_packages(published, artifacts), published / "licenses")
            if target.exists():
                shutil.rmtree(target)
            shutil.move(published, target)


# A new build folder each time: setuptools would pack whatever an earlier build left in its own.
with tempfile.TemporaryDirectory() as build_folder:
    setup(
        version=version(),
        cmdclass={"build_py": BuildWithRuntime},
        options={"build": {"build_base": build_folder}, "bdist_wheel": {"plat_name": PLATFORM_TAGS[runtime_identifier()]}})
