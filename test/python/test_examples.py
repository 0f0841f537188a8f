"""Each example at a tiny size, judged by the figures that it prints."""

import os
import re
import subprocess
import sys
from math import pi
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
EXAMPLES = Path(os.environ.get("RD_TEST_BUILD", ROOT / "build")) / "examples"
DATA = Path(os.environ.get("RD_TEST_DATA", ROOT / "../shared/data"))


@pytest.fixture
def run(tmp_path):
    def figures(name, arguments, *more):
        command = [EXAMPLES / name, *arguments.split(), *more, "--out", tmp_path]
        text = subprocess.check_output(command, text=True, env=os.environ | {"OMP_NUM_THREADS": "1"})
        lines = (line.split(": ") for line in text.splitlines())
        numbers = {key: list(map(float, re.findall(r"-?\d[\d.e+-]*|nan", rest))) for key, rest in lines}
        return {key: values[0] if len(values) == 1 else values for key, values in numbers.items()}

    return figures


def data(name):
    if not (DATA / name).exists():
        pytest.skip(f"{name} is not in {DATA}; set DATA")
    return DATA


def test_the_lake_over_the_hump_moves_only_if_disturbed(run):
    assert run("hump", "--cells 20 --frames 1 --height 0")["rise"] == pytest.approx([0, 0], abs=1e-14)
    least, most = run("hump", "--cells 60 --frames 1 --time 0.1")["rise"]
    assert least > -0.001 and 0.0025 < most < 0.006  # the strip parts into two waves of half its height


def test_adapted_meshes_are_drawn(run, tmp_path):
    assert run("thacker", "--cells 20 --frames 2 --adapt")["mass change"] < 1e-12
    first, last = ((tmp_path / f"thacker_mesh_0{frame}.svg").read_text() for frame in (0, 1))
    assert first != last and first.count("<path") == 2 * 20 * 20


def test_a_series_can_be_drawn(run, tmp_path):
    pytest.importorskip("meshio")
    image = pytest.importorskip("matplotlib.image")
    run("hump", "--cells 10 --frames 2 --degree 3 --time 0.05")
    subprocess.run([sys.executable, ROOT / "tools/draw.py", tmp_path / "hump.pvd"], check=True)
    assert len(list(tmp_path.glob("hump_*.vtu"))) == 3
    assert image.imread(tmp_path / "hump.png")[..., 2].mean() < 0.9


def test_the_vortex_converges(run):
    coarse, fine = (run("vortex", f"--cells {n} --time 0.3 --frames 1") for n in (16, 32))
    assert fine["density error"] < coarse["density error"] / 4 and fine["mass change"] < 1e-13


def test_sod_finds_the_pressure_between_its_waves(run):
    figures = run("sod", "--cells 200 --frames 1")
    assert figures["pressure at 0.6"] == pytest.approx(0.30313, rel=0.01)
    assert figures["density"] == pytest.approx([0.125, 1], rel=0.01)


def test_thackers_bowl_converges(run):
    coarse, fine = (run("thacker", f"--cells {n} --frames 1") for n in (30, 60))
    assert fine["mean depth error"] < coarse["mean depth error"] / 2
    assert fine["mass change"] < 1e-12 and fine["depth"][0] >= 0


@pytest.mark.parametrize("case", ["line", "spot", "ribs"])
def test_invariants_keep_the_steady_flow(run, case):
    steady = f"--cells 25 --frames 1 --time 0.2 --height 0 --case {case} --variables"
    kept, drifted = (run("constant_energy", steady, name) for name in ("invariants", "conserved"))
    assert kept["largest departure"] < drifted["largest departure"] / 10


def test_a_higher_wave_runs_further_up_the_island(run):
    low, high = (run("conical_island", f"--cells 40 --frames 1 --time 5 --case {case}") for case in "AC")
    assert 0.045 * 0.32 < low["run-up"] < high["run-up"] / 2


def test_the_beach_follows_synolakis_law(run):
    law = 2.831 * 19.85**0.5 * 0.019**1.25
    assert run("beach", "--cells 1150 --frames 1 --time 60")["run-up"] == pytest.approx(law, rel=0.1)


def test_the_wave_climbs_the_monai_gully(run):
    assert 0.05 < run("monai", "--cells 40 --frames 1 --time 18 --data", data("monai"))["gully run-up"] < 0.11


def test_malpasset_starts_with_its_reservoir_and_sea(run):
    figures = run("malpasset", "--time 8 --frames 1 --data", data("malpasset"))
    assert figures["volume"] == pytest.approx(48.90e6 + 47.89e6, rel=1e-3) and figures["mass change"] < 1e-12


def test_an_aerofoil_lifts_the_way_it_is_turned(run):
    mesh = data("meshes") / "meshes/su2-mesh_NACA0012_inv.su2"
    up, down = (run("naca0012", f"--tolerance 0.05 --angle {angle} --mesh", mesh) for angle in (2, -2))
    assert up["residual drop"] >= 20 and up["lift"] > 0.05 and up["drag"] > 0
    assert down["lift"] == pytest.approx(-up["lift"], rel=0.1)


def test_viscous_flows_are_near_their_exact_solutions(run):
    couette, plate = run("couette", "--cells 8"), run("flat_plate", "--cells 32")
    assert couette["temperature error"] < 2e-3
    assert couette["friction over the exact one"] == pytest.approx(1, abs=0.01)
    assert run("becker", "--cells 100 --time 0.1 --frames 1")["density error"] < 3e-3
    assert plate["drag over Blasius"] == pytest.approx(1, abs=0.05)


def test_the_wedge_compresses_the_shocked_gas(run):
    figures = run("double_mach", "--cells 18 --frames 1 --time 0.05")
    assert figures["pressure"][0] > 0 and 12 < figures["density"][1] < 25


@pytest.mark.parametrize(("name", "arguments"), [("shu_osher", "--cells 6"), ("blast", "--cells 8")])
def test_a_blast_leaves_a_hollow_and_keeps_its_mass(run, name, arguments):
    figures = run(name, arguments, "--frames=1")
    assert 0 < figures["density"][0] < 0.7 and figures["density"][1] > 1.3
    assert figures["pressure"][0] > 0 and figures["mass change"] < 1e-13


def test_the_cylinder_feels_the_pitot_pressure(run):
    computed, theory = run("cylinder", "--cells 36 --frames 1")["nose pressure"]
    assert computed == pytest.approx(theory, rel=0.03)


def test_kpp_keeps_its_bounds_with_a_monotone_scheme(run):
    least, most = run("kpp", "--cells 60 --frames 1 --time 0.2 --kind lax-friedrichs")["u"]
    assert (least, most) == pytest.approx((pi / 4, 3.5 * pi), rel=1e-3)


@pytest.mark.parametrize(
    "command", ["monai", "malpasset --data nowhere", "naca0012", "conical_island --case D", "sod --time 0"]
)
def test_a_missing_or_wrong_input_is_explained(command):
    name, *arguments = command.split()
    result = subprocess.run([EXAMPLES / name, *arguments], capture_output=True, text=True)
    assert result.returncode in (1, 2) and result.stderr and not result.stdout
