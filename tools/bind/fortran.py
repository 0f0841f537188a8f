"""The Fortran module: librd.f90.in, with an interface for each function and callback."""

import string
import textwrap
from collections.abc import Iterable
from pathlib import Path

from ..headers import Api, Function, Parameter

TYPES = {
    "double": "real(c_double)",
    "int32_t": "integer(c_int32_t)",
    "int64_t": "integer(c_int64_t)",
    "rd_status": "integer(c_int32_t)",
}
# C does not tell one output from an array of them. These are single, as is every n_<things>.
SINGLE_OUTPUTS = {
    *("count", "dim", "dry_depth", "duration", "gained", "height", "last_step", "lost", "measure"),
    *("moves", "notes", "now", "remainder", "start", "steps", "t", "water_error"),
}


def pointer_declaration(p: Parameter) -> str:
    """A parameter that is an address to Fortran too."""
    if p.depth == 1:
        return f"type(c_ptr), value :: {p.name}"
    if "*const" in p.type:
        return f"type(c_ptr), intent(in), optional :: {p.name}(*)"
    return f"type(c_ptr), intent(inout){'' if p.is_handle else ', optional'} :: {p.name}"


def declaration(p: Parameter, callback_shape: str | None) -> str:
    if p.is_callback:
        return f"procedure({p.base}), optional :: {p.name}"
    if p.depth == 0:
        return f"{TYPES[p.base]}, value :: {p.name}"
    if p.depth == 2 or p.is_handle or p.base == "void":
        return pointer_declaration(p)
    kind = "character(kind=c_char)" if p.base == "char" else TYPES[p.base]
    if callback_shape:
        intent = "in" if p.is_const else "inout" if p.name == "values" and callback_shape == "(n)" else "out"
        return f"{kind}, intent({intent}) :: {p.name}{callback_shape}"
    single = not p.is_const and (p.name in SINGLE_OUTPUTS or p.name.startswith("n_"))
    return f"{kind}, intent({'in' if p.is_const else 'inout'}), optional :: {p.name}{'' if single else '(*)'}"


def shape_in_callback(f: Function) -> str:
    """A batch of points, which is component first in C, is (point, component) in Fortran."""
    names = {p.name for p in f.parameters}
    return "(n, *)" if {"n", "x"} <= names else "(n)" if "n" in names else "(*)"


def interface(f: Function, is_callback: bool) -> list[str]:
    unit = "subroutine" if f.result == "void" else "function"
    head = f"{unit} {f.name}({', '.join(p.name for p in f.parameters)}) bind(c)"
    body = ["import", *(declaration(p, shape_in_callback(f) if is_callback else None) for p in f.parameters)]
    if unit == "function":
        body.append(f"{'type(c_ptr)' if '*' in f.result else TYPES[f.result]} :: {f.name}")
    wrapped = " &\n".join(textwrap.wrap(head, 96, subsequent_indent=" " * 8)).splitlines()
    return [*wrapped, *(f"    {line}" for line in body), f"end {unit}"]


def block(interfaces: Iterable[list[str]]) -> str:
    return textwrap.indent("\n\n".join("\n".join(lines) for lines in interfaces), " " * 8)


def generate(api: Api) -> str:
    def serves_as_callback(f: Function) -> bool:
        return f.result == "int32_t" and bool(f.parameters) and f.parameters[-1].type == "void *"

    constants = (f"    integer(c_int32_t), parameter :: {name} = {n}" for name, n in api.constants.items())
    return string.Template(Path(__file__).with_name("librd.f90.in").read_text()).substitute(
        constants="\n".join(constants),
        callbacks=block(interface(f, True) for f in api.callbacks),
        functions=block(interface(f, serves_as_callback(f)) for f in api.functions),
    )
