"""A server as a child process that can be started, stalled, killed and started again on the same port."""

import os
import random
import signal
import socket
import subprocess
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Self

import httpx

# Inside the network namespace of `make cluster-test`, servers listen on its bridge, where pods can reach them.
LOOPBACK = os.environ.get("DEVSTACK_ADDRESS", "127.0.0.1")
COMPANION_PORT = 10_000  # SeaweedFS also listens this far above each of its ports
PATIENCE_SECONDS = 600  # generous, because a service may have to compile its kernels on a busy machine

_ports_handed_out: set[int] = set()


class StackError(Exception):
    """A program is missing or did not start."""


def free_port(preferred: int | None = None) -> int:
    """A port below the ephemeral range, so that no outgoing connection takes it while its server restarts."""
    port = preferred
    while port is None or port in _ports_handed_out or not (_is_free(port) and _is_free(port + COMPANION_PORT)):
        port = random.SystemRandom().randrange(12_000, 22_000)
    _ports_handed_out.add(port)
    return port


def _is_free(port: int) -> bool:
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind((LOOPBACK, port))
        except OSError:
            return False
    return True


class Server:
    """Runs for the length of a `with` block. Its files and its log are in `folder`."""

    def __init__(
        self, folder: Path, port: int, command: Sequence[str | Path], environment: Mapping[str, str] | None = None
    ) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self.folder = folder
        self.port = port
        self.address = f"{LOOPBACK}:{port}"
        self.log = folder / "log.txt"
        self._command = command
        self._environment = environment
        self._process: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> Self:
        try:
            self.start()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *exception: object) -> None:
        self.kill()

    @property
    def process(self) -> subprocess.Popen[bytes]:
        assert self._process is not None, "the server was never started"
        return self._process

    def launch(self) -> None:
        """Start without waiting. A session of its own keeps Ctrl-C away, so that servers stop in order."""
        with self.log.open("ab") as log:
            self._process = subprocess.Popen(
                self._command,
                cwd=self.folder,
                env=self._environment,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )

    def start(self) -> None:
        self.launch()
        self.wait_until(self.is_ready, "become ready")

    def is_ready(self) -> bool:
        with socket.socket() as probe:
            return probe.connect_ex((LOOPBACK, self.port)) == 0

    def answers(self, path: str) -> bool:
        """Whether an HTTP request for `path` succeeds."""
        try:
            return self.get(path).is_success
        except httpx.TransportError:
            return False

    def get(self, path: str, **parameters: str) -> httpx.Response:
        url = f"http://{self.address}{path}"
        return httpx.get(url, params=parameters, timeout=30, trust_env=False, verify=False)

    def wait_until(self, condition: Callable[[], object], what: str) -> None:
        """Fail with the end of the log if the server exits first or takes too long."""
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not condition():
            if self.process.poll() is not None or time.monotonic() > deadline:
                ending = self.log.read_text(errors="replace")[-3000:]
                raise StackError(f"{self.folder.name} did not {what}. Its log ends:\n{ending}")
            time.sleep(0.05)

    def stop(self) -> int:
        """Send SIGTERM and return the exit status."""
        self.process.terminate()
        return self.process.wait(PATIENCE_SECONDS)

    def kill(self) -> None:
        if self._process is not None:
            self._process.kill()
            self._process.wait()

    @contextmanager
    def stalled(self) -> Iterator[None]:
        """Connections stay open, but nothing is answered."""
        os.kill(self.process.pid, signal.SIGSTOP)
        try:
            yield
        finally:
            os.kill(self.process.pid, signal.SIGCONT)

    @contextmanager
    def down(self) -> Iterator[None]:
        """Killed now, and started again with its files at the end of the block."""
        self.kill()
        try:
            yield
        finally:
            self.start()
