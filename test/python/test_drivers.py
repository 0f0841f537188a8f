"""The examples' shared options, and the example of flux recovery."""

import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
EXAMPLES = Path(os.environ.get("RD_TEST_BUILD", ROOT / "build")) / "examples"


def run(name, *arguments):
    return subprocess.run([EXAMPLES / name, *arguments], capture_output=True, text=True)


@pytest.mark.parametrize("name", sorted(source.stem for source in ROOT.glob("examples/*.c")))
def test_every_example_answers_help(name):
    result = run(name, "--help")
    assert result.returncode == 0 and result.stdout.startswith("Usage:")


@pytest.mark.parametrize(
    "arguments", [["--cell", "4"], ["--cells"], ["--cells=4.5"], ["--no-cells"], ["4"], ["--cells", "0"]]
)
def test_a_mistake_is_explained(arguments):
    result = run("supg_fluxes", *arguments)
    assert result.returncode in (1, 2) and result.stderr and not result.stdout


def test_a_hosts_supg_is_locally_conservative():
    result = run("supg_fluxes", "--cells=16")
    largest, worst = (float(line.split(":")[1]) for line in result.stdout.splitlines())
    assert worst < 1e-12 * largest
