"""Finds programs, and installs servers and tools from conda-forge to .tools/, which needs no root."""

import asyncio
import shutil
import subprocess
import sys
import time
from functools import cache
from pathlib import Path

from devstack.process import StackError

PROJECT = Path(__file__).parents[1]
TOOLS = PROJECT / ".tools"
PAUSES_BEFORE_ATTEMPTS = (0, 2, 10)  # seconds; a download can fail once and then work
CONDA_PACKAGES = {
    "actionlint": "actionlint=1",
    "docker-compose": "docker-compose=5",
    "etcd": "etcd=3",
    "java": "openjdk=17",
    "kube-apiserver": "kubernetes-server=1.34",
    "kubelet": "kubernetes-node=1.34",
    "kubectl": "kubernetes-client=1.34",
    "redis-server": "redis-server=8",
    "weed": "seaweedfs=4.18",
}


def find_program(name: str) -> str | None:
    """Look beside this Python first, since the environment need not be activated."""
    return shutil.which(name, path=Path(sys.executable).parent) or shutil.which(name)


@cache
def provide_program(name: str) -> str:
    """The pinned version, since flags differ between versions; the machine's own if that cannot be installed."""
    package = CONDA_PACKAGES[name]
    prefix = TOOLS / package.replace("=", "-")
    complete = prefix / ".installed"
    if not complete.exists():
        print(f"Installing {package} from conda-forge to {TOOLS}, once", file=sys.stderr)
        installation = _run_installer(package, prefix)
        if installation.returncode:
            if found := find_program(name):
                print(f"That failed: using {found}", file=sys.stderr)
                return found
            cause = installation.stderr.strip().rpartition("\n")[2]
            raise StackError(f"{package} could not be installed from conda-forge: put `{name}` on the PATH.\n{cause}")
        complete.touch()
    return str(prefix / "bin" / name)


def _run_installer(package: str, prefix: Path) -> subprocess.CompletedProcess[str]:
    """In a process of its own, because the installer needs an event loop and the caller may be inside one."""
    command = [sys.executable, "-m", "devstack.programs", package, str(prefix)]
    for pause in PAUSES_BEFORE_ATTEMPTS:
        time.sleep(pause)
        installation = subprocess.run(command, cwd=PROJECT, capture_output=True, text=True)
        if not installation.returncode:
            break
    return installation


async def _install(package: str, prefix: str) -> None:
    import rattler

    records = await rattler.solve(["conda-forge"], [package], virtual_packages=rattler.VirtualPackage.detect())
    await rattler.install(records, target_prefix=prefix, show_progress=False)


if __name__ == "__main__":
    asyncio.run(_install(*sys.argv[1:]))
