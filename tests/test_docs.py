"""The examples of the README and the manual run, in order, a page at a time."""

import re
import shlex
from pathlib import Path
from types import SimpleNamespace

import pytest

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(\w+)(?: title="(.*?)")?\n(.*?)^```', re.M | re.S)


def check_transcript(block, cli):
    """A command after $, all that it prints in order, and its exit status if that is not 0.

    Three dots stand for lines that are left out. Standard error comes first, unless it ends the block.
    """
    command, *shown = block.splitlines()
    status = re.fullmatch(r"\[exit status (\d+)\]", shown[-1])
    done = cli(*shlex.split(command.removeprefix("$ dnacode ")))
    assert done.status == (int(status[1]) if status else 0)
    lines = shown[:-1] if status else shown
    pattern = "".join(r"(.*\n)+?" if line == "..." else re.escape(line) + r"\n" for line in lines)
    assert any(re.fullmatch(pattern, text) for text in (done.err + done.out, done.out + done.err)), (
        f"{command} prints:\n{done.err}{done.out}"
    )


@pytest.mark.parametrize("shown", ["b\na", "a", "a\nb\nc", "a\n...\nb", "a\nb\n[exit status 1]"], ids=repr)
def test_a_transcript_that_differs_is_noticed(shown):
    def cli(*_):
        return SimpleNamespace(status=0, out="a\nb\n", err="")

    check_transcript("$ dnacode x\n...\nb", cli)
    with pytest.raises(AssertionError):
        check_transcript(f"$ dnacode x\n{shown}", cli)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run(page, cli):
    namespace = {}
    for language, file_name, block in BLOCK.findall(page.read_text()):
        if file_name:
            Path(file_name).write_text(block)
        elif language == "console":
            check_transcript(block, cli)
        elif language == "python":
            exec(compile(block, page.name, "exec"), namespace)
        elif language == "sh":
            for command in re.findall(r"(?:^|&& )dnacode (.*)", block.replace("\\\n", ""), re.M):
                done = cli(*shlex.split(command, comments=True))
                assert done.status == 0, (command, done.err)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
