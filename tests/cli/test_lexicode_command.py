import os
import pty
import select
import signal
import subprocess
import sys
import termios
import threading
from pathlib import Path

import pytest

from dnacode import best_lexicode, lexicode, read
from dnacode._constructions.lexicodes import start_scan
from dnacode._model.constraints import Constraints
from dnacode.orders import Order

COMMAND = [sys.executable, "-m", "dnacode"]


def test_the_main_job(cli):
    made = cli("lexicode", "-n", 12, "-d", 6, "-w", 6, "--order", "factored", "-o", "code.fasta")
    assert (made.status, made.out) == (0, "")
    assert made.err.startswith("736 words saved to code.fasta")
    assert read("code.fasta") == lexicode(12, 6, 6, order="factored")
    assert cli("verify", "code.fasta").status == 0


@pytest.mark.parametrize(
    ("flags", "arguments"),
    [
        ("-w 4 --rc --order 5 --offset 0xd3de", {"w": 4, "rc": True, "order": 5, "offset": 0xD3DE}),
        ("-w 3:5 --order factored --offset 0x2d,35", {"w": (3, 5), "order": "factored", "offset": (45, 35)}),
        ("--reverse --limit 3 --kernel portable", {"reverse": True, "limit": 3}),
        ("--include start.txt", {"include": ["GATTACAG"]}),
    ],
)
def test_flags_mirror_the_keywords(cli, flags, arguments):
    Path("start.txt").write_text("GATTACAG\n")
    assert cli("lexicode", "-n", 8, "-d", 5, *flags.split()).out.split() == list(lexicode(8, 5, **arguments))


def test_best_names_the_flags_that_rebuild_it(cli):
    best = cli("lexicode", "-n", 8, "-d", 5, "-w", 4, "--best", "--trials", 3, "--seed", 2)
    assert best.out.split() == list(best_lexicode(8, 5, 4, trials=3, seed=2))
    assert cli("lexicode", "-n", 8, "-d", 5, "-w", 4, *best.err.split("(")[1][:-2].split()).out == best.out


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("-n 8 -d 4 -w 9", "w must be from 0 to n = 8, got 9"),
        ("-n 8.5 -d 4", "invalid int value: '8.5'"),
        ("-n 8 -d 4 -w half", "must be a count, LOW:HIGH or 'any', got 'half'"),
        ("-n 8 -d 4 --offset d3de", "such as 90 or 0x5a"),
        ("-n 8 -d 4 --best --order 2", "--order cannot go with --best"),
        ("-n 8 -d 4 --seed 2", "--seed needs --best"),
        ("-n 8 -d 4 --include absent.txt", "absent.txt"),
        ("-n 22 -d 11 -w 11 -o nowhere/code.txt", "nowhere"),
        ("-n 32 -d 3 -w 16", "--limit"),
    ],
)
def test_bad_usage_exits_with_2(cli, flags, message):
    done = cli("lexicode", *flags.split())
    assert (done.status, done.out) == (2, "")
    assert message in done.err


def test_a_closed_pipe_is_quiet():
    arguments = [*COMMAND, "lexicode", "-n", "10", "-d", "2"]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline() == b"AAAAAAAAAA\n"
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.parametrize(
    ("flags", "status", "saved"),
    [
        ("lexicode -n 22 -d 11 -w 11", 130, False),
        ("lexicode -n 22 -d 11 -w 11 --best", 130, False),
        ("search -n 11 -d 6 -w 5 --effort 1e6", 130, True),
    ],
)
def test_long_work_shows_progress_and_stops_on_ctrl_c(flags, status, saved):
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 100))
    process = subprocess.Popen([*COMMAND, *flags.split(), "-o", "code.json"], stderr=theirs)
    try:
        shown = b""
        while (b"%|" not in shown or (saved and b"best 0," in shown[-80:])) and select.select(
            [ours], [], [], 60
        )[0]:
            shown += os.read(ours, 4096)
        assert b"%|" in shown
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == status
    finally:
        process.kill()
        os.close(ours)
        os.close(theirs)
    assert os.listdir() == ["code.json"] * saved
    assert not saved or (len(read("code.json")) > 0 and b"upper bound" in shown)


@pytest.mark.native
def test_a_scan_releases_the_gil_and_passes_errors_on():
    """The callback ends the scan only once another thread has run since the first call."""
    started, ran = threading.Event(), []

    def callback(_fraction):
        if ran:
            raise KeyboardInterrupt
        started.set()

    other = threading.Thread(target=lambda: ran.append(started.wait()))
    other.start()
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        with pytest.raises(KeyboardInterrupt):
            start_scan(Constraints(19, 9, 9), Order(19, "factored", 0)).run(10**6, 2**63, callback)
    finally:
        sys.setswitchinterval(interval)
        started.set()
        other.join()


def test_the_examples(example):
    assert "70 of 70 sizes are as printed" in example("paper_tables.py")
    rows = [line.split() for line in example("series.py", 12).splitlines()[1:]]
    assert [row[-1] for row in rows] == ["True"] * 9
    assert rows[-1][:3] == ["12", "6", "736"]


def test_the_included_file_is_not_overwritten(cli):
    Path("mine.csv").write_text(text := "name,sequence\nliver,ACGTACGT\n")
    done = cli("lexicode", "-n", 8, "-d", 4, "--include", "mine.csv", "-o", "mine.csv")
    assert (done.status, "would overwrite" in done.err, Path("mine.csv").read_text()) == (2, True, text)
