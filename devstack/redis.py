"""A Redis server that keeps nothing on disk."""

from pathlib import Path

from devstack.process import LOOPBACK, Server, free_port
from devstack.programs import provide_program


class Redis(Server):
    def __init__(self, folder: Path, *options: str | Path, port: int | None = None, config: str = "") -> None:
        port = free_port(port)
        program = provide_program("redis-server")
        listening = ["--bind", LOOPBACK, "--port", str(port)]
        super().__init__(folder, port, [program, "./redis.conf", *listening, *options])
        (folder / "redis.conf").write_text(config or 'save ""\n')  # Sentinel keeps its state there
        self.url = f"redis://{self.address}"
