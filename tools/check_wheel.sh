#!/bin/sh
# Installs the Python package from the checkout, from a wheel and from a git URL, and runs each elsewhere.
set -eu
python=$(${1-python3} -c 'import sys; print(sys.executable)')
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp examples/hosts/traffic.py "$work"

pip() {
    "$python" -m pip --quiet --disable-pip-version-check "$@"
}

try() {
    pip install --root-user-action=ignore --no-deps --target "$work/$1" "$2"
    test -f "$work/$1/librd/librd.so.1" -a -f "$work/$1/librd/py.typed"
    (cd "$work" && env -u LIBRD_LIBRARY PYTHONPATH="$work/$1" "$python" traffic.py > "$1.txt")
    paste "$work/checkout.txt" "$work/$1.txt" |
        awk '$2 > 0.1 && ($1 - $2)^2 <= 1e-24 { n++ } END { exit n != 4 }'
    echo "librd runs when installed from the $1"
}

try checkout .
pip wheel --no-deps --wheel-dir "$work" .
try wheel "$work"/librd-*.whl
# This one compiles everything again, so spare it the optimiser.
if [ -e .git ]; then CFLAGS=-O1 try repository "git+file://$(pwd)"; fi
