"""Files in the shapes of real ones, each with its right verdict."""

import csv
import json
import shlex
from pathlib import Path

import pytest

FOLDER = Path(__file__).parents[1] / "data" / "cases"
CASES = list(csv.DictReader((FOLDER / "cases.csv").read_text().splitlines()))


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['file']} {case['flags']}".strip())
def test_each_case_gets_its_verdict(cli, monkeypatch, case):
    monkeypatch.chdir(FOLDER)
    done = cli("verify", case["file"], *shlex.split(case["flags"]), "--json")
    report = {"verdict": "refused"} if done.status == 2 else json.loads(done.out)
    assert report["verdict"] in case["verdict"].split("|")
    assert done.status == {"ok": 0, "warning": 0, "fail": 1, "refused": 2}[report["verdict"]]
    text = cli("verify", case["file"], *shlex.split(case["flags"])).out
    for word in case["mentions"].split():
        assert word in done.out + done.err + text
    if case["sizes"]:
        assert sorted(each["size"] for each in report["sets"]) == sorted(map(int, case["sizes"].split()))
    if report["verdict"] == "warning":
        assert cli("verify", case["file"], *shlex.split(case["flags"]), "--strict").status == 1
