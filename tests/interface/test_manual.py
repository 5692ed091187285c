"""Runs the manual. Each page gets a folder that holds a copy of docs/ and of the files in docs/examples/data.

- A block under a line `<!-- file: NAME -->` is first written to that file.
- A page's `python` blocks run as one script.
- In its shell blocks, each `zelnet` command must succeed. In a `console` block, commands follow `$ `,
  and the lines under one must be among those it prints, bar `...`; an `Error:` line expects a failure.
"""

import re
import shlex
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "docs" / "examples"
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
BLOCK = re.compile(r"^(?:<!-- file: (\S+) -->\n)?```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"(?:\.venv/bin/)?(?:zelnet|python3? scripts/run\.py) (.*)")


def name(path):
    return path.relative_to(ROOT).as_posix()


def blocks(page):
    return BLOCK.findall(page.read_text("utf-8"))


def commands(language, text):
    """Each zelnet command of a block, with the lines that it should print."""
    text = text.replace("\\\n", " ")
    entries = re.split(r"^\$ ", text, flags=re.MULTILINE) if language == "console" else text.splitlines()
    for command, *printed in (entry.splitlines() for entry in entries if entry):
        if found := COMMAND.fullmatch(command):
            yield shlex.split(found[1], comments=True), [line for line in printed if line not in ("", "...")]


@pytest.fixture
def copy_of_docs(folder):
    shutil.copytree(ROOT / "docs", folder / "docs")
    shutil.copytree(EXAMPLES / "data", folder, dirs_exist_ok=True)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=name)
def test_the_examples_of_a_page_run(page, copy_of_docs, folder, python, install):
    for file, _, text in blocks(page):
        if file:
            (folder / file).write_text(text, "utf-8")
        if file == "pyproject.toml":
            install(text)
    script = "\n".join(text for _, language, text in blocks(page) if language == "python")
    (folder / "page.py").write_text(script, "utf-8")
    outcome = python("page.py")
    assert outcome.returncode == 0, outcome.stderr
    shell = [block[1:] for block in blocks(page) if block[1] in ("sh", "bash", "shell", "console")]
    for arguments, printed in (found for block in shell for found in commands(*block)):
        outcome = python("-m", "zelnet", *arguments)
        assert bool(outcome.returncode) == any(line.startswith("Error:") for line in printed), outcome.stderr
        lines = [line.split() for line in (outcome.stdout + outcome.stderr).splitlines()]
        assert [line for line in printed if line.split() not in lines] == [], outcome.stdout + outcome.stderr


@pytest.mark.parametrize("script", sorted(EXAMPLES.glob("*.py")), ids=name)
def test_an_example_script_runs(script, copy_of_docs, python):
    outcome = python(name(script))
    assert outcome.returncode == 0, outcome.stderr


def test_the_tutorial_shows_the_sample_plugin_as_it_is():
    shown = {file: text for file, _, text in blocks(ROOT / "docs" / "plugins.md") if file}
    sample = [path for path in (EXAMPLES / "zelnet-skempton").iterdir() if path.suffix in (".py", ".toml")]
    assert shown == {path.name: path.read_text("utf-8") for path in sample}
