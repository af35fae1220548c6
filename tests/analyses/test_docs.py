"""The tutorial and the examples of the analysts' pages run, on the sample town."""

import datetime as dt
import re
import shlex
from pathlib import Path

import matplotlib
import polars as pl

from tests.support.cli import tripod
from tripod_services.sample.town import write_town

DOCS = Path(__file__).parents[2] / "docs"


def examples(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.DOTALL)


def run(block):
    for line in block.replace("\\\n", "").replace("$(date +%F)", str(dt.date.today())).splitlines():
        program, *arguments = shlex.split(line)
        if program == "tripod":
            code, _, err = tripod(*arguments)
            assert code == 0, err
            assert "warning" not in err


def test_the_tutorial(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    matplotlib.use("agg")
    write_town(Path("tripod-demo"), dt.date.today())  # as `tripod demo` does, which has a test of its own
    names = {}
    exec("\n".join(examples("tutorial.md", "python")), names)
    zones = names["zones"]
    assert zones["gain"].min() == 0
    assert zones["gain"].max() > 0.1 * zones["with-rail"].median()
    assert names["railway"]["id"].nunique() == 4
    assert Path("railway.png").stat().st_size > 10_000
    run(examples("tutorial.md", "sh")[-1])
    assert pl.read_csv("without-rail.csv")["accessibility"].to_list() == zones["without-rail"].to_list()


def test_the_reference_pages(town_store, town_planner, places, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TRIPOD_STORE", str(town_store))
    places[:3].write_csv("zones.csv")
    Path("requests.csv").write_text(*examples("tables.md", "csv"))
    for block in examples("analyses.md", "sh") + examples("tables.md", "sh"):
        run(block)
    names = {}
    exec(*examples("analyses.md", "python"), names)
    columns = {column for table in ("access", "areas") for column in names[table].columns} | {"from_id", "to_id"}
    assert set(names["times"]["status"]) == {"ok"}
    assert columns <= set(re.findall(r"`(\w+)`", (DOCS / "analyses.md").read_text(encoding="utf-8")))
