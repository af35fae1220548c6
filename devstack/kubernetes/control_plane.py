"""etcd, the API server, the controllers and the scheduler, and kubectl for them."""

import json
import secrets
import subprocess
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from devstack.process import LOOPBACK, Server, StackError, free_port
from devstack.programs import provide_program


class ControlPlane(ExitStack):
    def __init__(self, folder: Path) -> None:
        super().__init__()
        self.folder = folder
        self.kubeconfig = folder / "kubeconfig"
        self.kubectl_flags = [f"--kubeconfig={self.kubeconfig}", f"--cache-dir={folder}/kubectl"]
        self._programs = Path(provide_program("kube-apiserver")).parent

    def start(self) -> None:
        port, token, key = free_port(), secrets.token_hex(), self.folder / "accounts.key"
        subprocess.run(["openssl", "genrsa", "-out", key, "2048"], check=True, capture_output=True)
        (self.folder / "tokens.csv").write_text(f"{token},admin,1,system:masters\n")
        url, certificate = f"https://{LOOPBACK}:{port}", self.folder / "apiserver.crt"
        self._write_kubeconfig(url, certificate, token)
        api = {
            "etcd-servers": self._start_etcd(),
            "bind-address": LOOPBACK,
            "advertise-address": LOOPBACK,
            "secure-port": port,
            "cert-dir": self.folder,
            "token-auth-file": self.folder / "tokens.csv",
            "authorization-mode": "RBAC",
            "service-account-key-file": key,
            "service-account-signing-key-file": key,
            "service-account-issuer": url,
            "service-cluster-ip-range": "10.96.0.0/24",
            "kubelet-preferred-address-types": "InternalIP",
        }
        server = self._launch("kube-apiserver", api, port)
        server.wait_until(lambda: server.is_ready() and not self._run("get", "--raw=/readyz").returncode, "get ready")
        member = {"kubeconfig": self.kubeconfig, "secure-port": 0, "leader-elect": "false"}
        accounts = {"service-account-private-key-file": key, "root-ca-file": certificate}
        self._launch("kube-controller-manager", member | accounts | {"flex-volume-plugin-dir": self.folder / "flex"})
        self._launch("kube-scheduler", member)

    def kubectl(self, *arguments: str | Path) -> str:
        done = self._run(*arguments)
        if done.returncode:
            raise StackError(f"kubectl {' '.join(map(str, arguments))} failed:\n{done.stdout}{done.stderr}")
        return done.stdout + done.stderr

    def get(self, *arguments: str) -> Any:
        return json.loads(self._run("get", "--output=json", *arguments).stdout)

    def _run(self, *arguments: str | Path) -> subprocess.CompletedProcess[str]:
        return subprocess.run(
            [provide_program("kubectl"), *self.kubectl_flags, *arguments], capture_output=True, text=True
        )

    def _start_etcd(self) -> str:
        port = free_port()
        url = f"http://127.0.0.1:{port}"
        command = [provide_program("etcd"), f"--listen-client-urls={url}", f"--advertise-client-urls={url}"]
        self._keep(Server(self.folder / "etcd", port, command))
        return url

    def _launch(self, name: str, flags: dict[str, object], port: int = 0) -> Server:
        command = [str(self._programs / name), *(f"--{flag}={value}" for flag, value in flags.items())]
        return self._keep(Server(self.folder / name, port, command))

    def _keep(self, server: Server) -> Server:
        self.callback(server.kill)
        server.launch()
        return server

    def _write_kubeconfig(self, url: str, certificate: Path, token: str) -> None:
        config = {
            "apiVersion": "v1",
            "kind": "Config",
            "clusters": [{"name": "test", "cluster": {"server": url, "certificate-authority": str(certificate)}}],
            "users": [{"name": "admin", "user": {"token": token}}],
            "contexts": [{"name": "test", "context": {"cluster": "test", "user": "admin", "namespace": "tripod"}}],
            "current-context": "test",
        }
        self.kubeconfig.write_text(json.dumps(config))
