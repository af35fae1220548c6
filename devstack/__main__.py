"""`make stack`: the whole system on loopback with the sample town, until Ctrl-C."""

import asyncio
import datetime as dt
import fcntl
import os
import shlex
import shutil
import signal
import sys
import threading
import time
from contextlib import ExitStack, suppress
from itertools import permutations
from pathlib import Path
from typing import TypeVar
from zoneinfo import ZoneInfo

import polars as pl

from devstack.kafka import Kafka
from devstack.process import Server, StackError
from devstack.programs import TOOLS, find_program
from devstack.prometheus import Prometheus
from devstack.redis import Redis
from devstack.s3 import BUCKET, S3
from devstack.services import Service, tripod_program, variables
from tripod_services.kafka.topics import create_topics
from tripod_services.process.settings import KafkaSettings
from tripod_services.sample.delays import keep_writing
from tripod_services.sample.feed_file import TIMEZONE
from tripod_services.sample.town import Town, write_town

FOLDER = TOOLS / "stack"
STORE = f"s3://{BUCKET}/store"

AnyServer = TypeVar("AnyServer", bound=Server)


class Stack(ExitStack):
    """Servers stop in the reverse order of their start."""

    def __init__(self) -> None:
        super().__init__()
        self.servers: list[Server] = []

    def start(self, server: AnyServer) -> AnyServer:
        self.enter_context(server)
        self.servers.append(server)
        print(f"  {server.folder.name:<14}{server.address}", flush=True)
        return server


def main() -> None:
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, _interrupt_once)
    for name in [name for name in os.environ if name.startswith(("AWS_", "TRIPOD_"))]:
        del os.environ[name]  # nothing here may reach the user's real servers
    TOOLS.mkdir(exist_ok=True)
    with (TOOLS / "stack.lock").open("w") as lock, suppress(KeyboardInterrupt), Stack() as stack:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise StackError("A stack is already running from this folder: stop it first.") from None
        shutil.rmtree(FOLDER, ignore_errors=True)
        _start_all(stack)
        _report_exits(stack.servers)
    print("\nEverything has stopped.")


def _interrupt_once(*_: object) -> None:
    """A second Ctrl-C must not leave servers behind."""
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.SIG_IGN)
    raise KeyboardInterrupt


def _start_all(stack: Stack) -> None:
    print("Starting. The first run also compiles the kernels, which takes a few minutes.", flush=True)
    today = dt.datetime.now(ZoneInfo(TIMEZONE)).date()
    town = write_town(FOLDER / "town", today)
    write_town(FOLDER / "next", today + dt.timedelta(weeks=1))
    _write_requests(town, today)

    kafka = stack.start(Kafka(FOLDER / "kafka", 9092))
    asyncio.run(create_topics(KafkaSettings(kafka_bootstrap=kafka.address), partitions=6))
    redis = stack.start(Redis(FOLDER / "redis", port=6379))
    s3 = stack.start(S3(FOLDER / "s3", 8333))
    os.environ.update(s3.environment)
    access = variables(store=STORE, kafka_bootstrap=kafka.address, redis_url=redis.url) | s3.environment
    exports = "".join(f"export {name}={shlex.quote(value)}\n" for name, value in access.items())
    (FOLDER / "env").write_text(f'{exports}export PATH={shlex.quote(str(Path(tripod_program()).parent))}:"$PATH"\n')

    watching = {"store": STORE, "gtfs": town.gtfs, "osm": town.osm, "interval_seconds": 2}
    builder = stack.start(Service(FOLDER / "preprocessor", "preprocessor", 9465, **watching))
    builder.wait_until(lambda: builder.metric("tripod_preprocessor_runs_total"), "finish a build")
    if not builder.metric("tripod_preprocessor_runs_total", result="published"):
        raise StackError(f"The sample town was not published: see {builder.log}.")
    delays = FOLDER / "town" / "delays.pb"
    threading.Thread(target=keep_writing, args=[town.gtfs, delays], daemon=True).start()
    live = stack.start(Service(FOLDER / "live", "live", 9467, store=STORE, updates=delays, update_seconds=1))
    serving = {"store": STORE, "kafka_bootstrap": kafka.address, "redis_url": redis.url, "poll_seconds": 1}
    workers = [
        stack.start(Service(FOLDER / f"worker-{number}", "worker", port, threads=1, **serving))
        for number, port in ((1, 9464), (2, 9466))
    ]
    if find_program("prometheus"):
        stack.start(Prometheus(FOLDER / "prometheus", [service.address for service in (builder, live, *workers)], 9090))
    workers[0].wait_until(lambda: workers[0].metric("tripod_live_serving"), "serve the delays")
    print(_advice(town, workers[0]), flush=True)


def _write_requests(town: Town, date: dt.date) -> None:
    rows = [
        (f"{start} to {end} at {hour}", *town.places[start], *town.places[end], f"{date}T{hour:02}:00")
        for hour in range(7, 21)
        for start, end in permutations(town.places, 2)
    ]
    columns = ["id", "from_lat", "from_lon", "to_lat", "to_lon", "depart"]
    pl.DataFrame(rows, columns, orient="row").write_csv(FOLDER / "requests.csv")


def _advice(town: Town, worker: Service) -> str:
    origin, destination = ("{},{}".format(*town.places[name]) for name in town.showcase[:2])
    return f"""
Ready. In another terminal, try:

  cd {shlex.quote(os.path.relpath(FOLDER))} && . ./env

  # A journey from now. The town's vehicles run late, and a new snapshot says so every ten seconds.
  tripod route --from {origin} --to {destination}

  # Ask the workers. The second time, the answers come from Redis.
  tripod submit requests.csv --out journeys.csv && head journeys.csv
  curl -s {worker.address}/metrics | grep -E '^tripod_(requests|cache|bundle|live)'

  # Hand the preprocessor a new feed, see the workers swap, and roll back.
  cp next/{town.gtfs.name} town/ && sleep 10 && tripod versions
  tail -n 2 worker-1/log.txt
  tripod activate VERSION

Each server's log is in its folder there. Ctrl-C stops them all."""


def _report_exits(servers: list[Server]) -> None:
    """The rest keep running, so that one can kill a worker or Redis and see what happens."""
    running = list(servers)
    while running:
        time.sleep(0.5)
        for server in [server for server in running if server.process.poll() is not None]:
            print(f"{server.folder.name} has exited: see {server.log}", flush=True)
            running.remove(server)


if __name__ == "__main__":
    try:
        main()
    except StackError as error:
        sys.exit(f"error: {error}")
