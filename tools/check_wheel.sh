#!/bin/sh
# Builds a wheel as `pip install .` does, and uses it away from the checkout.
set -eu
python=${1-python3}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

"$python" -m pip install --quiet --disable-pip-version-check --root-user-action=ignore --no-deps --target "$work" .
test -f "$work/librd/librd.so.1"
env -u LIBRD_LIBRARY PYTHONPATH="$work" "$python" -c '
import librd as rd
assert rd.Space(rd.Mesh.box(0, 2, 4)).integral([1] * 5) == 2
print("the wheel carries librd", rd.version())'
