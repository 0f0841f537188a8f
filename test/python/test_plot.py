"""Pictures, animations and the progress bar."""

import subprocess
import sys

import numpy as np
import pytest

import librd as rd
from librd import _progress

Image = pytest.importorskip("PIL.Image")
pytest.importorskip("matplotlib")


def advection(dim, degree, initial, **options):
    space = rd.Space(rd.Mesh.box((0,) * dim, (1,) * dim, (3,) * dim), degree)
    scheme = rd.Scheme(space, rd.Advection((1,) * dim), boundaries=rd.Outflow())
    return rd.Stepper(scheme, space.interpolate(initial), **options)


def island():
    model = rd.ShallowWater(bed=lambda x: 1 - 4 * np.hypot(x[0] - 0.5, x[1] - 0.5))
    space = rd.Space(rd.Mesh.box((0, 0), (1, 1), (12, 12)))
    return rd.Stepper(rd.Scheme(space, model, boundaries=rd.Wall()), rd.Lake(0.25))


def test_matplotlib_is_imported_only_to_plot():
    subprocess.run(
        [sys.executable, "-c", "import sys, librd; assert 'matplotlib' not in sys.modules"], check=True
    )


def test_a_cubic_is_drawn_between_its_nodes(tmp_path):
    x, y = advection(1, 3, lambda x: x[0] ** 3).plot(path=tmp_path / "a.png").lines[0].get_data()
    assert len(np.unique(x)) > 30 and np.all(np.diff(x) > -1e-12)
    assert y == pytest.approx(x**3, abs=1e-5)


@pytest.mark.parametrize("y", [0, 0.4, 1])
def test_a_slice_holds_the_values_on_its_plane(tmp_path, y):
    ax = advection(3, 2, lambda x: x[0] ** 2 + 10 * x[1]).plot(path=tmp_path / "a.png", plane=("y", y))
    assert ax.collections[0].get_clim() == pytest.approx((10 * y, 10 * y + 1), abs=1e-4)
    assert ax.get_ylabel() == "z"


def test_land_is_land_and_stays_off_the_scale(tmp_path):
    ax = island().plot("depth", path=tmp_path / "a.png", mesh=True)
    image = Image.open(tmp_path / "a.png").convert("RGB")
    across, up = ax.figure.transFigure.inverted().transform(ax.transData.transform((0.52, 0.54)))
    assert image.getpixel((int(across * image.width), int((1 - up) * image.height))) == (0xCD, 0xB9, 0x94)
    assert ax.collections[1].get_clim()[0] > 0


def test_a_gas_has_pressure_and_mach_number():
    scheme = rd.Scheme(rd.Space(rd.Mesh.box((0,), (1,), (4,))), rd.Euler(), boundaries=rd.Outflow())
    fields = rd.plot.variables(rd.Stepper(scheme, (1.4, -2.8, 5.3)), np.array([[0.3]]))
    assert [fields[name][0] for name in ("pressure", "mach", "velocity")] == pytest.approx([1, 2, -2])


def test_mistakes_are_explained():
    with pytest.raises(rd.Error, match="use one of level, depth"):
        island().plot("mach")
    with pytest.raises(rd.Error, match="misses the mesh"):
        advection(3, 1, lambda x: x[0]).plot(plane=("x", 2))


def test_an_animation_has_a_frame_for_each_time(tmp_path):
    stepper = advection(2, 1, lambda x: x[0])
    rd.animate(stepper, [0, 0.1], path=tmp_path / "a.gif")
    assert stepper.time == 0.1 and Image.open(tmp_path / "a.gif").n_frames == 2


@pytest.mark.parametrize(
    ("progress", "terminal", "patience", "shown"),
    [
        (True, False, 9, True),
        (False, True, 0, False),
        (None, True, 0, True),
        (None, True, 9, False),
        (None, False, 0, False),
    ],
)
def test_when_the_bar_shows(capsys, monkeypatch, progress, terminal, patience, shown):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    monkeypatch.setattr(_progress, "PATIENCE", patience)
    advection(1, 1, lambda x: x[0], progress=progress).advance(0.5)
    text = capsys.readouterr().err
    assert "100%" in text and text.endswith("\n") if shown else not text
