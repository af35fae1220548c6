"""containerd and a kubelet. Each pod has an address of its own on a bridge. There are no Services and no DNS."""

import json
import os
import subprocess
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from devstack.kubernetes.control_plane import ControlPlane
from devstack.kubernetes.images import IMAGES, SANDBOX_IMAGE
from devstack.process import Server, StackError
from devstack.programs import provide_program

BRIDGE, BRIDGE_ADDRESS, PODS = "pods", "10.244.0.1", "10.244.0.0/24"
CNI_PLUGINS = "/usr/lib/cni"
SOCKET = "/run/containerd/containerd.sock"
# The kubelet writes these, and they belong to the whole machine.
KERNEL_SETTINGS = (
    "vm/overcommit_memory vm/panic_on_oom kernel/panic kernel/panic_on_oops "
    "kernel/keys/root_maxkeys kernel/keys/root_maxbytes"
)


def prepare_namespaces(folder: Path) -> None:
    """Make the bridge, and cover the paths and kernel settings that a node would change."""
    links = json.loads(subprocess.check_output(["ip", "-json", "address"]))
    if "DEVSTACK_CONTROL_GROUP" not in os.environ or any("UP" in link["flags"] for link in links):
        raise StackError("This changes mounts and networks, so it runs only through `make cluster-test`.")
    commands = [
        "ip link set lo up",
        f"ip link add {BRIDGE} type bridge",
        f"ip address add {BRIDGE_ADDRESS}/24 dev {BRIDGE}",
        f"ip link set {BRIDGE} up",
        "mount --make-rshared /",
        *(f"mount -t tmpfs tmpfs {path}" for path in ("/run", "/var/lib", "/var/log")),
    ]
    for command in commands:
        subprocess.run(command.split(), check=True)
    for setting in (Path("/proc/sys", name) for name in KERNEL_SETTINGS.split()):
        (folder / setting.name).write_text(setting.read_text())
        subprocess.run(["mount", "--bind", folder / setting.name, setting], check=True)


@contextmanager
def running_node(folder: Path, plane: ControlPlane) -> Iterator[None]:
    """The pods outlive the block. They end with the PID namespace."""
    containerd, kubelet = _containerd(folder / "containerd"), _kubelet(folder / "kubelet", plane.kubeconfig)
    with ExitStack() as stack:
        stack.callback(containerd.kill)
        containerd.launch()
        containerd.wait_until(Path(SOCKET).exists, "open its socket")
        for archive in IMAGES.iterdir():
            load = ["ctr", "--address", SOCKET, "--namespace", "k8s.io", "images", "import", str(archive)]
            subprocess.run(load, check=True, capture_output=True)
        stack.callback(kubelet.kill)
        kubelet.launch()
        kubelet.wait_until(lambda: " Ready " in plane.kubectl("get", "nodes"), "become ready")
        yield


def _containerd(folder: Path) -> Server:
    server = Server(folder, 0, ["containerd", "--config", "config.toml"])
    (folder / "config.toml").write_text(f"""
        version = 2
        disabled_plugins = ["io.containerd.internal.v1.opt"]
        [plugins."io.containerd.grpc.v1.cri"]
        sandbox_image = "{SANDBOX_IMAGE}"
        restrict_oom_score_adj = true
        disable_apparmor = true
        cni = {{ bin_dir = "{CNI_PLUGINS}", conf_dir = "{folder}" }}
    """)
    addresses = {"type": "host-local", "subnet": PODS, "gateway": BRIDGE_ADDRESS}
    network = {
        "cniVersion": "0.4.0",
        "name": "pods",
        "plugins": [{"type": "bridge", "bridge": BRIDGE, "ipam": addresses}],
    }
    (folder / "pods.conflist").write_text(json.dumps(network))
    return server


def _kubelet(folder: Path, kubeconfig: Path) -> Server:
    flags = [f"--kubeconfig={kubeconfig}", f"--node-ip={BRIDGE_ADDRESS}", "--hostname-override=node"]
    server = Server(folder, 0, [provide_program("kubelet"), "--config=config.json", *flags])
    config = {
        "apiVersion": "kubelet.config.k8s.io/v1beta1",
        "kind": "KubeletConfiguration",
        "containerRuntimeEndpoint": f"unix://{SOCKET}",
        "address": BRIDGE_ADDRESS,
        # For `kubectl logs`. Nothing outside the namespace can reach it.
        "authentication": {"anonymous": {"enabled": True}, "webhook": {"enabled": False}},
        "authorization": {"mode": "AlwaysAllow"},
        "cgroupDriver": "cgroupfs",
        "cgroupRoot": os.environ["DEVSTACK_CONTROL_GROUP"],
        "failSwapOn": False,
        "makeIPTablesUtilChains": False,
        "oomScoreAdj": 0,
        "resolvConf": "",
        "volumePluginDir": str(folder / "volume-plugins"),
    }
    (folder / "config.json").write_text(json.dumps(config))
    return server
