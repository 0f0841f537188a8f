"""Builds the C library with make and puts it in the package. The rest is in pyproject.toml."""

import subprocess
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.bdist_wheel import bdist_wheel
from setuptools.command.build_py import build_py

BUILD = "build/wheel"
LIBRARY = "librd.so.1"


class BuildWithLibrary(build_py):
    def run(self):
        super().run()
        # An editable install loads the checkout's own build.
        folder = "build" if self.editable_mode else f"{BUILD}/c"
        if subprocess.call(["make", "--silent", f"BUILD={folder}", f"{folder}/{LIBRARY}"]) != 0:
            raise SystemExit("librd needs a C compiler, OpenBLAS and METIS: `make setup` installs them")
        if not self.editable_mode:
            self.copy_file(f"{folder}/{LIBRARY}", str(Path(self.build_lib, "librd", LIBRARY)))


class WheelForAnyPython(bdist_wheel):
    def get_tag(self):
        return "py3", "none", super().get_tag()[2]


class BinaryDistribution(Distribution):
    def has_ext_modules(self):
        return True


setup(
    distclass=BinaryDistribution,
    cmdclass={"build_py": BuildWithLibrary, "bdist_wheel": WheelForAnyPython},
    options={"build": {"build_base": BUILD}},
)
