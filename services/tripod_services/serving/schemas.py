"""The JSON Schemas in schemas/, made from the models: `python -m tripod_services.serving.schemas FOLDER`."""

import json
import sys
from pathlib import Path

from pydantic import BaseModel

from tripod.bundle.manifest import Manifest
from tripod.planner.messages.reply import Reply
from tripod.planner.messages.request import Request

DIALECT = "https://json-schema.org/draft/2020-12/schema"
MODELS: dict[str, type[BaseModel]] = {"request": Request, "reply": Reply, "manifest": Manifest}


def schema_files() -> dict[str, str]:
    """The text of each file, by name."""
    return {
        f"{name}.schema.json": json.dumps({"$schema": DIALECT, **model.model_json_schema()}, indent=2) + "\n"
        for name, model in MODELS.items()
    }


if __name__ == "__main__":
    for file_name, text in schema_files().items():
        (Path(sys.argv[1]) / file_name).write_text(text)
