"""The images that the node runs, as archives, since there is no registry."""

import os
import shutil
import subprocess

from devstack.process import StackError
from devstack.programs import PROJECT, TOOLS

IMAGES = TOOLS / "images"
SANDBOX_IMAGE = "localhost/sandbox:test"

_BUILD = f"""
deploy/image/build-with-buildah.sh --layers
buildah push --quiet localhost/tripod "docker-archive:$1/tripod.tar:localhost/tripod:test"
sandbox=$(buildah from scratch)
buildah copy --quiet "$sandbox" "$(command -v busybox)" /busybox
buildah config --user 65535 --entrypoint '["/busybox", "sleep", "infinity"]' "$sandbox"
buildah commit --quiet --rm "$sandbox" "docker-archive:$1/sandbox.tar:{SANDBOX_IMAGE}"
"""


def build_images() -> None:
    """buildah keeps its layers in .tools/, so a second build starts after the dependencies."""
    unfinished, storage = IMAGES.with_suffix(".unfinished"), TOOLS / "buildah"
    for folder in (IMAGES, unfinished):
        shutil.rmtree(folder, ignore_errors=True)
    for folder in (unfinished, storage):
        folder.mkdir(parents=True, exist_ok=True)
    settings = storage / "storage.conf"
    settings.write_text(f'[storage]\ndriver = "overlay"\ngraphroot = "{storage}/graph"\nrunroot = "{storage}/run"\n')
    environment = os.environ | {"CONTAINERS_STORAGE_CONF": str(settings), "STORAGE_DRIVER": "overlay"}
    if subprocess.run(
        ["unshare", "--mount", "sh", "-ec", _BUILD, "sh", unfinished], cwd=PROJECT, env=environment
    ).returncode:
        raise StackError("The image could not be built.")
    unfinished.rename(IMAGES)
