"""`make cluster-test`: build the image, run deploy/cluster-test in new namespaces, and remove what that made."""

import argparse
import os
import secrets
import shutil
import signal
import subprocess
import sys
from pathlib import Path

from devstack.kafka import kafka_home
from devstack.kubernetes.control_groups import control_group
from devstack.kubernetes.images import IMAGES, build_images
from devstack.kubernetes.node import BRIDGE_ADDRESS, CNI_PLUGINS
from devstack.process import StackError
from devstack.programs import PROJECT, TOOLS, provide_program

FOLDER = TOOLS / "cluster-test"
DEBIAN_PACKAGES = "buildah busybox-static containerd containernetworking-plugins debootstrap iproute2 runc"
# When the first process of a PID namespace ends, the kernel kills the rest. Mounts and links go with the last of them.
ISOLATED = ["unshare", "--net", "--mount", "--uts", "--ipc", "--pid", "--fork", "--mount-proc", "--kill-child"]
REAPING = ["sh", "-c", '"$@"; exit', "sh"]  # that first process inherits the container runtime's orphans


def main() -> int:
    parser = argparse.ArgumentParser("python -m devstack.kubernetes", epilog="Other arguments go to pytest.")
    parser.add_argument("--keep-image", action="store_true", help="use the image of the last run")
    arguments, for_pytest = parser.parse_known_args()
    _provide_programs()
    if not (arguments.keep_image and IMAGES.exists()):
        build_images()
    for number in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.default_int_handler)
    with control_group(f"tripod-{secrets.token_hex(4)}") as group:
        own = {name: value for name, value in os.environ.items() if not name.startswith(("AWS_", "TRIPOD_", "KUBE"))}
        own |= {"DEVSTACK_ADDRESS": BRIDGE_ADDRESS, "DEVSTACK_CONTROL_GROUP": group}
        pytest = [sys.executable, "-m", "pytest", f"--basetemp={FOLDER}", "--timeout=1800", "-xv", *for_pytest]
        tests = subprocess.run([*ISOLATED, *REAPING, *pytest, "deploy/cluster-test"], cwd=PROJECT, env=own)
    print(f"The cluster is gone. Its logs are in {FOLDER}.")
    return tests.returncode


def _provide_programs() -> None:
    """Now, since the namespace has no way out."""
    if sys.platform != "linux" or os.geteuid():
        raise StackError("A kubelet needs Linux and root.")
    needed = ("buildah", "busybox", "containerd", "ctr", "debootstrap", "ip", "runc", "unshare")
    if not all(map(shutil.which, needed)) or not Path(CNI_PLUGINS, "bridge").exists():
        raise StackError(f"Some programs are missing: on Debian, apt-get install {DEBIAN_PACKAGES}")
    for name in ("etcd", "kube-apiserver", "kubelet", "kubectl", "java", "redis-server", "weed"):
        provide_program(name)
    kafka_home()


if __name__ == "__main__":
    try:
        sys.exit(main())
    except StackError as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
