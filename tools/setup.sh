#!/bin/sh
# Installs what is missing: Debian packages, and Python packages into .venv. --lint adds the linters,
# --validate the exact solutions that `make validate` needs, and --mpi what librd-mpi and its tests need.
set -eu
cd "$(dirname "$0")/.."

packages="gcc libc6-dev binutils make pkg-config libopenblas-dev libmetis-dev check python3 python3-venv"
python_packages="numpy matplotlib meshio pytest pytest-xdist vtk"
case " $* " in *" --mpi "*)
    command -v mpicc >/dev/null || packages="$packages libopenmpi-dev openmpi-bin"
    command -v gfortran >/dev/null || packages="$packages gfortran"
    python_packages="$python_packages mpi4py" ;;
esac
case " $* " in *" --validate "*) python_packages="$python_packages swashes" ;; esac
if [ "${1-}" = --lint ]; then
    packages="$packages clang-format clang-tidy libomp-dev mandoc cmake g++ gfortran"
    packages="$packages clang libclang-rt-dev abigail-tools git"
    python_packages="$python_packages mypy==2.5.0 ruff==0.17.8"
fi

install_debian_packages() {
    missing=
    for package in $packages; do
        dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed' || missing="$missing $package"
    done
    [ -n "$missing" ] || return 0
    sudo=
    [ "$(id -u)" = 0 ] || sudo=sudo
    if [ -n "$sudo" ] && ! command -v sudo >/dev/null; then
        echo "There is no sudo. As root, run: apt-get update && apt-get install$missing" >&2
        exit 1
    fi
    echo "Installing$missing"
    $sudo apt-get update -qq
    $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends $missing
}

has_python_packages() {
    "$1" - $python_packages 2>/dev/null <<'PYTHON'
import sys
from importlib.metadata import version

wanted = (argument.partition("==") for argument in sys.argv[1:])
sys.exit(any(pin not in ("", version(name)) for name, _, pin in wanted))
PYTHON
}

install_python_packages() {
    if [ ! -e .venv ] && has_python_packages python3; then return 0; fi
    [ -x .venv/bin/pip ] || python3 -m venv --clear .venv
    has_python_packages .venv/bin/python && return 0
    echo "Installing into .venv: $python_packages"
    .venv/bin/python -m pip install --quiet --disable-pip-version-check $python_packages
}

if command -v apt-get >/dev/null && command -v dpkg-query >/dev/null; then
    install_debian_packages
else
    echo "This is not Debian. Install your system's equivalents of: $packages"
fi
install_python_packages
