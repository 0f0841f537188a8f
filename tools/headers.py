"""The public headers, as data."""

import dataclasses
import re
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


@dataclasses.dataclass(frozen=True)
class Parameter:
    type: str  # as in C, such as "const double *"
    name: str

    @property
    def base(self) -> str:
        return str(re.findall(r"\w+", self.type.replace("const ", ""))[0])

    @property
    def depth(self) -> int:
        return self.type.count("*")

    @property
    def is_const(self) -> bool:
        return self.type.startswith("const ")

    @property
    def is_callback(self) -> bool:
        return self.base.endswith("_fn")

    @property
    def is_handle(self) -> bool:
        return self.base.startswith("rd_") and self.depth > 0

    def __str__(self) -> str:
        return self.type + ("" if self.type.endswith("*") else " ") + self.name


@dataclasses.dataclass(frozen=True)
class Function:
    name: str
    result: str
    parameters: tuple[Parameter, ...]


@dataclasses.dataclass(frozen=True)
class Api:
    constants: dict[str, int]
    handles: list[str]
    callbacks: list[Function]
    functions: list[Function]


def _function(result: str, name: str, parameters: str) -> Function:
    pairs = re.findall(r" ?([^,]*?) ?(\w+)(?:,|$)", "" if parameters == "void" else parameters)
    return Function(name, result.strip(), tuple(Parameter(*pair) for pair in pairs))


def read_api() -> Api:
    """All that <rd/rd.h> declares, in its order."""
    names = re.findall(r"#include <(rd/\w+\.h)>", (ROOT / "include/rd/rd.h").read_text())
    text = "".join((ROOT / "include" / name).read_text() for name in names)
    text = re.sub(r"(?m)^#.*", "", re.sub(r"(?s)/\*.*?\*/", "", text))
    text = " ".join(text.split()).replace("( ", "(")
    api = Api(
        constants={name: int(value) for name, value in re.findall(r"\b(RD_\w+) = (-?\d+) ?[,}]", text)},
        handles=re.findall(r"typedef struct \w+ (rd_\w+);", text),
        callbacks=[_function(*m) for m in re.findall(r"typedef (\w+) \(\*(rd_\w+)\)\(([^()]*)\);", text)],
        functions=[_function(*m) for m in re.findall(r"RD_API ([\w *]+?)\b(rd_\w+)\(([^()]*)\);", text)],
    )
    understood = {*api.constants, *api.handles, *(f.name for f in api.callbacks + api.functions)}
    if unknown := set(re.findall(r"\b(?:rd|RD)_\w+", text)) - understood - {"RD_API", "rd_status"}:
        raise SystemExit(f"cannot parse the headers' {', '.join(sorted(unknown))}")
    return api
