"""Writes the Fortran and C++ bindings and the list of constants, or checks that they are current."""

import argparse
import re
import sys
from collections.abc import Iterator

from ..headers import ROOT, Api, read_api
from . import cxx, fortran

BINDINGS = {"bindings/fortran/librd.f90": fortran.generate, "bindings/cxx/rd/rd.hpp": cxx.generate}
CONSTANTS = ROOT / "abi/constants.txt"


def constant_lines(api: Api) -> list[str]:
    return [f"{name} = {value}\n" for name, value in api.constants.items()]


def check(api: Api) -> Iterator[str]:
    for path, generate in BINDINGS.items():
        text = (ROOT / path).read_text()
        if text != generate(api):
            yield f"{path} is out of date: run `make bindings`"
        names = set(re.findall(r"\w+", text))
        yield from (f"{path} lacks {f.name}" for f in api.functions if f.name not in names)
    # Anonymous enumerations leave no trace in the library, so abidiff cannot see them.
    for line in set(CONSTANTS.read_text().splitlines(keepends=True)) - set(constant_lines(api)):
        yield f"the ABI promises {line.strip()}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("task", choices=["bindings", "constants", "check"])
    task, api = parser.parse_args().task, read_api()
    if task == "bindings":
        for path, generate in BINDINGS.items():
            (ROOT / path).write_text(generate(api))
    elif task == "constants":
        CONSTANTS.write_text("".join(constant_lines(api)))
    elif problems := list(check(api)):
        print("\n".join(problems))
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
