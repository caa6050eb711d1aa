"""Every command and option of the command line has a twin in Python."""
import inspect
import re

import pytest

import helix_gpu as helix
from helix_gpu import _bridge, _options

# A result always has its summary, and an error its traceback.
ONLY_IN_A_TERMINAL = {"json", "debug", "help"}
ANALYSES = ["transform", "significance", "trace", "compare", "decode", "contrast", "paths", "sequences", "analyze", "bench"]
FUNCTIONS = ["info", "merge", "simulate", "devices", "verify", "submit"]
OPERATIONS = [
    *((name, getattr(helix.Trials, name)) for name in ANALYSES),
    *((name, getattr(helix, name)) for name in ("open", "paths", "merge", "simulate", "verify")),
    ("inspect", helix.info), ("trials", helix.Recording.trials), ("sequences", helix.Recording.sequences),
    ("transform_arrays", helix.transform),
]
# What the bridge takes beside the options.
ARGUMENTS = {
    "open": {"path"}, "inspect": {"path"}, "trials": {"start", "stop", "columns"}, "paths": {"trials", "label", "paths"},
    "sequences": {"duration", "label"}, "merge": {"parts", "output"}, "simulate": {"output"},
    "transform_arrays": {"times", "neurons", "offsets", "start", "stop", "neuron_count"},
    **dict.fromkeys(["compare", "decode", "contrast", "analyze"], {"label"}),
}
# The engine's settings inherit these, but the commands have no use for them.
UNUSED = {
    **dict.fromkeys(["transform", "transform_arrays", "trace", "bench"], {"seed"}),
    "sequences": {"helices", "harmonic", "precision", "kernel", "verify"},
}


def engine_options(operation):
    return set(_bridge.call("options", of=operation)) - UNUSED.get(operation, set())


def keywords(function):
    names = set()
    for parameter in inspect.signature(function).parameters.values():
        if parameter.kind is parameter.VAR_KEYWORD:
            group = re.fullmatch(r"Unpack\[(\w+)\]", parameter.annotation)[1]
            names |= set(getattr(_options, group).__annotations__)
        elif parameter.kind is not parameter.VAR_POSITIONAL:
            names.add(parameter.name)
    return names - {"self"}


def test_every_command_is_there(program):
    listing = program("--help").split("Commands:")[1].split("Examples:")[0]
    assert set(re.findall(r"^  (\w+)", listing, re.MULTILINE)) == {*ANALYSES, *FUNCTIONS}


@pytest.mark.parametrize("command", ANALYSES + FUNCTIONS)
def test_every_option_is_there(program, command):
    flags = re.findall(r"^  (?:-\S, )*--([a-z-]+)", program(command, "--help"), re.MULTILINE)
    if command in ANALYSES:
        steps = [helix.open, helix.Recording.trials, getattr(helix.Trials, command)]
    else:
        steps = [getattr(helix, command)]
    twins = set().union(*map(keywords, steps))
    assert "quiet" in flags
    assert {flag.replace("-", "_") for flag in flags} - ONLY_IN_A_TERMINAL - twins == set()


@pytest.mark.parametrize("operation, function", OPERATIONS)
def test_signatures_have_just_the_options_of_the_engine(operation, function):
    assert keywords(function) - {"quiet"} - ARGUMENTS.get(operation, set()) == engine_options(operation)


@pytest.mark.parametrize("operation, function", OPERATIONS)
def test_every_keyword_reaches_the_engine(monkeypatch, samples, trials, operation, function):
    class Reached(Exception):
        pass

    def stop(called, quiet=False, **arguments):
        if called == operation:
            raise Reached(arguments["options"])
        return call(called, quiet, **arguments)

    call = _bridge.call
    options = engine_options(operation)
    owners = {"Trials": [trials], "Recording": [helix.open(samples / "two-helices.h5")]}
    owner = owners.get(function.__qualname__.split(".")[0], [])
    shaped = dict(window=(0, 1), sliding=(1, 1), epoch={"a": ("b", 0, 1)}, condition=[2], trials="table", paths="series")
    given = {name: shaped.get(name, 1) for name in options}
    needed = dict(
        path="a", label="a", paths="a", parts=["a"], output="a", duration=1, trials=[trials],
        times=[], neurons=[], offsets=[], start=[], stop=[], neuron_count=1)
    for name, parameter in inspect.signature(function).parameters.items():
        if name in needed and parameter.default is parameter.empty:
            given.setdefault(name, needed[name])
    monkeypatch.setattr(_bridge, "call", stop)
    with pytest.raises(Reached) as reached:
        function(*owner, **given)
    assert set(reached.value.args[0]) == options


@pytest.mark.parametrize("function", [
    *(getattr(helix.Trials, name) for name in ANALYSES), *(getattr(helix, name) for name in FUNCTIONS if name != "devices"),
    helix.open, helix.paths, helix.transform, helix.Recording, helix.Recording.trials])
def test_help_names_every_option(function):
    assert keywords(function) - set(re.findall(r"\w+", function.__doc__)) == set()


def test_an_unknown_option_is_refused(trials):
    with pytest.raises(TypeError, match="harmonix"):
        trials.transform(harmonix=2)
