"""Runs the Python of the manual and the examples. tests/manual runs the manual's other blocks."""

import doctest
import re
import runpy
import shutil
from pathlib import Path
from typing import Any

import pytest

import sincconv

TOP = Path(__file__).parents[2]
BLOCK = re.compile(r"^(?:<!-- file: (?P<file>\S+) -->\n)?```(?P<language>\w*)\n(?P<text>.*?)^```$", re.M | re.S)
PAGES = [page for page in [TOP / "README.md", *sorted(TOP.glob("docs/*.md"))] if "```python" in page.read_text()]


@pytest.fixture(autouse=True)
def scratch(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    shutil.copytree(TOP / "problems", tmp_path / "problems")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "Agg")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_blocks_of_a_page_run_in_order(page: Path) -> None:
    text = page.read_text()
    scope: dict[str, Any] = {"__name__": "__main__"}
    for block in BLOCK.finditer(text):
        if block["file"]:
            Path(block["file"]).write_text(block["text"])
        elif block["language"] == "python":
            lines_above = "\n" * text.count("\n", 0, block.start("text"))
            exec(compile(lines_above + block["text"], page, "exec"), scope)


@pytest.mark.parametrize("example", sorted(TOP.glob("examples/python/*.py")), ids=lambda example: example.name)
def test_an_example_checks_its_answer(example: Path) -> None:
    runpy.run_path(str(example), run_name="__main__")


def test_the_docstring_of_the_package() -> None:
    assert tuple(doctest.testmod(sincconv)) == (0, 3)
