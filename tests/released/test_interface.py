"""A program written against a release keeps working. Each JSON file here describes one release."""

import inspect
import json
from importlib import import_module
from pathlib import Path

import pytest

from tests.released import record

RELEASES = [json.loads(path.read_text("utf-8")) for path in Path(__file__).parent.glob("*.json")]
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def released(section):
    return [pair for release in RELEASES for pair in release[section].items()]


def accepts_every_call(old, new):
    """The old parameters keep their places and defaults, and the new ones can be left out."""
    leading = [p for p in old if p[1] in POSITIONAL]
    added = [p for p in new if p not in old]
    return (
        new[: len(leading)] == leading
        and all(p in new for p in old)
        and all(default is not None or kind.startswith("VAR_") for _, kind, default in added)
    )


def test_the_comparison_of_signatures_sees_a_break():
    def f(x, h=1, *, rng=0): ...

    old = record.parameters(f)
    assert accepts_every_call(old, record.parameters(lambda x, h=1, k=2, *, rng=0, m=1: 0))
    for broken in [
        lambda y, h=1, *, rng=0: 0,
        lambda x, h=2, *, rng=0: 0,
        lambda x, k=2, h=1, *, rng=0: 0,
        lambda x, h=1: 0,
        lambda x, h=1, *, rng=0, m: 0,
    ]:
        assert not accepts_every_call(old, record.parameters(broken))


def test_names_and_signatures():
    broken = []
    for path, old in released("names"):
        owner, _, name = path.rpartition(".")
        if old is None and ":" in owner:
            kept = name in record.attributes(record.find(owner))
        else:
            thing = record.find(path)
            kept = old is None or accepts_every_call(old, record.parameters(thing))
        broken += [] if kept else [path]
    assert broken == []


@pytest.mark.parametrize(("package", "names"), released("exports"), ids=lambda v: str(v)[:20])
def test_a_package_still_gives_its_names(package, names):
    found = {}
    exec(f"from {package} import *", found)
    assert set(names) <= set(found)


def test_every_module_can_be_imported_and_is_loaded_once():
    for name, _ in released("modules"):
        module = import_module(name)
        for thing in vars(module).values():
            if inspect.isclass(thing) and thing.__module__ == name:
                assert module.__name__ == name and module.__spec__.name == name
        parent, _, child = name.rpartition(".")
        assert getattr(import_module(parent), child) is module


@pytest.mark.parametrize(("call", "old"), released("fits"), ids=lambda v: str(v)[:24])
def test_a_fit_keeps_its_labels_and_attributes(call, old):
    new = record.fitted(call)
    assert (new["params"], new["se"]) == (old["params"], old["se"])
    assert set(old["has"]) <= set(new["has"])


def test_commands_keep_their_flags():
    flags = record.flags()
    for command, old in released("flags"):
        assert set(old) <= set(flags[command]), command


def test_pages_and_labels_keep_their_addresses():
    assert {address for address, _ in released("addresses")} <= set(record.addresses())
