"""Every example in the README, the manual and the help runs, and prints what it shows."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

import exactfrac as ef
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS


@pytest.mark.parametrize(
    "page",
    [p for p in PAGES if re.search(r">>>|\$ exactfrac", p.read_text("utf-8"))],
    ids=lambda p: p.name,
)
def test_examples(page, run):
    text = page.read_text("utf-8")
    for content, name in re.findall(r"(?s)```\w+\n([#*] (\S+\.(?:toml|cir|csv))\n.*?)```", text):
        Path(name).write_text(content, "utf-8")
    for block in re.findall(r"(?s)```console\n(.*?)```", text):
        for command, shown in re.findall(r"\$ exactfrac (.*)\n((?:(?!\$ ).*\n)*)", block):
            result = run(*shlex.split(command))
            assert result.code == 0, result.err
            assert not shown or doctest.OutputChecker().check_output(shown, result.out, FLAGS), (
                result.out
            )
    assert not doctest.testfile(
        str(page), module_relative=False, optionflags=FLAGS, encoding="utf-8"
    ).failed


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([\w./-]+\.\w+)(?:#[\w-]+)?\)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_api_page_names_everything_public():
    page = (ROOT / "docs" / "api.md").read_text("utf-8")
    kinds = [
        kind
        for name in ef.__all__
        if isinstance(kind := getattr(ef, name), type)
        and issubclass(kind, ef.System | ef.Verdict | ef.Solution)
    ]
    names = {*ef.__all__, *(name for kind in kinds for name in dir(kind) if name[0] != "_")}
    assert [name for name in sorted(names) if not re.search(rf"\b{name}\b", page)] == []


@pytest.mark.parametrize("command", ["check", "solve", "spectrum", "feedback", "plot"])
def test_the_example_in_the_help_runs(command, run, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    example = re.search(r"Example: exactfrac (.*)", run(command, "--help").out)[1]
    assert run(*shlex.split(example)).code == 0
