#!/bin/sh
# Builds and checks the image on a machine with no container engine and no image registry.
# Needs root, debootstrap and buildah. Arguments go to `buildah bud`.
set -eu

project=$(cd "$(dirname "$0")/../.." && pwd)
base=localhost/tripod-base
image=localhost/tripod
export STORAGE_DRIVER="${STORAGE_DRIVER:-vfs}" BUILDAH_ISOLATION=chroot

make_base() {
    scratch=$(buildah from scratch)
    root=$(buildah mount "$scratch")
    debootstrap --variant=minbase --include=python3,python3-venv,ca-certificates bookworm "$root" ${DEBIAN_MIRROR:+"$DEBIAN_MIRROR"}
    (cd "$root" && rm -rf var/cache/apt/archives/*.deb var/lib/apt/lists/* usr/share/doc usr/share/locale usr/share/man)
    buildah config --env PATH=/usr/local/bin:/usr/sbin:/usr/bin "$scratch"
    buildah commit --rm "$scratch" "$base"
}

buildah inspect --type image "$base" >/dev/null 2>&1 || make_base

if [ -n "${PIP_CERT:-}" ]; then
    set -- --volume "$PIP_CERT:/run/pip-cert.pem:ro" --build-arg PIP_CERT=/run/pip-cert.pem "$@"
fi
buildah bud --pull-never --build-arg BASE="$base" --tag "$image" "$@" "$project"

container=$(buildah from --pull-never "$image")
trap 'buildah rm "$container" >/dev/null' EXIT
buildah run "$container" sh <"$project/deploy/image/check.sh"
buildah images "$image"
