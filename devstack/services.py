"""Tripod's own services as child processes."""

import os
from pathlib import Path

from prometheus_client.parser import text_string_to_metric_families

from devstack.process import Server, StackError, free_port
from devstack.programs import find_program
from tripod_services.live.settings import LiveSettings
from tripod_services.preprocessor.settings import PreprocessorSettings
from tripod_services.router.settings import WorkerSettings


def variables(**settings: object) -> dict[str, str]:
    return {f"TRIPOD_{name.upper()}": str(value) for name, value in settings.items() if value is not None}


def tripod_program() -> str:
    program = find_program("tripod")
    if program is None:
        raise StackError("The `tripod` command is missing: run `make install`.")
    return program


class Service(Server):
    """A worker, or a watching preprocessor or live service. It has these settings, and none of the caller's shell."""

    def __init__(self, folder: Path, command: str, port: int | None = None, **settings: object) -> None:
        port = free_port(port)
        fields = WorkerSettings.model_fields | PreprocessorSettings.model_fields | LiveSettings.model_fields
        own = variables(**dict.fromkeys(fields, ""))
        environment = {name: value for name, value in os.environ.items() if name not in own}
        self.downloads = folder / "downloads"
        environment |= variables(metrics_port=port, cache_dir=self.downloads, watch=True) | variables(**settings)
        super().__init__(folder, port, [tripod_program(), command], environment | {"TMPDIR": str(folder)})

    def is_ready(self) -> bool:
        return self.answers("/readyz")

    def metric(self, name: str, **labels: str) -> float:
        """The sum of the samples with this name and these labels."""
        lines = [line for line in self.get("/metrics").text.splitlines() if line.startswith(name)]
        samples = [sample for family in text_string_to_metric_families("\n".join(lines)) for sample in family.samples]
        return sum(one.value for one in samples if one.name == name and labels.items() <= one.labels.items())
