"""Installing the peers, and giving one of them a job."""

import json
import subprocess
import sys
from functools import cache
from pathlib import Path
from typing import Any

from benchmarks.workbench import ROOT, UnavailableError, Workbench, run

PEERS = ("cafein", "ferrobus")


def ask_peer(bench: Workbench, peer: str, *, cores: int, **task: object) -> dict[str, Any]:
    """Have it build Porto, then answer a file of `requests` or fill a matrix of `places`; see `job.Job`."""
    city, report = bench.porto, bench.folder / f"{peer}.json"
    if city.osm is None:
        raise UnavailableError("the other planners need a map")
    job = {"feeds": city.feeds, "osm": city.osm, "date": city.date, "report": report} | task
    run(_python(), "-m", f"benchmarks.peers.ask_{peer}", json.dumps(job, default=str), cores=cores)
    return json.loads(report.read_text())


@cache
def _python() -> Path:
    python, uv = ROOT / ".tools" / "peers" / "bin" / "python", [sys.executable, "-m", "uv", "--quiet"]
    if not python.exists():
        subprocess.run([*uv, "venv", "--python", sys.executable, python.parents[1]], check=True)
    pins = Path(__file__).with_name("requirements.txt")
    subprocess.run([*uv, "pip", "install", "--python", python, "--requirement", pins], check=True)
    return python
