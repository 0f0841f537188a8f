"""Checks that the headers, the libraries named as arguments, the man pages and the Python package agree."""

import ast
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PROTOTYPE = re.compile(r"([\w *]+?) ?\b(rd_\w+)\(([^()]*)\);")
NOT_FOR_PYTHON = {"rd_status_name", "rd_stepper_get_size", "rd_team_create", "rd_version_number"}
NUMBERS = {"rd_status": "i32", "int32_t": "i32", "int64_t": "i64", "double": "f64"}
RESULTS = {**NUMBERS, "rd_status": "status", "void": "void", "const char *": "str"}

Prototype = tuple[str, list[str]]


def prototypes(text: str) -> dict[str, Prototype]:
    """Each function's result and parameters, with spacing made uniform."""
    flat = " ".join(text.split()).replace("( ", "(")
    return {
        name: (result.strip(), [] if parameters == "void" else re.split(", ?", parameters))
        for result, name, parameters in PROTOTYPE.findall(flat)
    }


def read_headers() -> dict[str, Prototype]:
    text = "".join(header.read_text() for header in sorted(ROOT.glob("include/rd/*.h")))
    return prototypes("".join(re.findall(r"^RD_API ([^;]*;)", text, re.MULTILINE)))


def check_umbrella() -> Iterator[str]:
    umbrella = (ROOT / "include/rd/rd.h").read_text()
    for header in ROOT.glob("include/rd/*.h"):
        if header.name != "rd.h" and f"<rd/{header.name}>" not in umbrella:
            yield f"rd.h does not include {header.name}"


def check_symbols(api: dict[str, Prototype], library: str) -> Iterator[str]:
    table = "--extern-only" if library.endswith(".a") else "--dynamic"
    listing = subprocess.check_output(["nm", table, "--defined-only", library], text=True)
    exported = set(re.findall(r"^\w+ [B-Z] ([\w.]+)", listing, re.MULTILINE))
    yield from (f"{library} lacks {name}" for name in api.keys() - exported)
    yield from (f"{library} exports {name}, which no header declares" for name in exported - api.keys())


def check_page(api: dict[str, Prototype], page: Path, documented: list[str]) -> Iterator[str]:
    parts = re.split(r"^\.SH \"?([A-Z ]+)\"?\n", page.read_text(), flags=re.MULTILINE)
    sections = dict(zip(parts[1::2], parts[2::2], strict=True))
    for title in "NAME", "SYNOPSIS", "DESCRIPTION", "RETURN VALUES", "EXAMPLES", "SEE ALSO":
        if title not in sections:
            yield f"{page.name} has no {title}"
    names = re.findall(r"rd_\w+", sections.get("NAME", "").partition("\\-")[0])
    synopsis = prototypes(re.sub(r"^[.#].*", ";", sections.get("SYNOPSIS", ""), flags=re.MULTILINE))
    documented += names
    for name in {*names, *synopsis}:
        if name not in api:
            yield f"{page.name}: no header declares {name}"
        elif name not in names or synopsis.get(name) != api[name]:
            yield f"{page.name}: {name} must be under NAME, and under SYNOPSIS as in its header"


def check_manual(api: dict[str, Prototype]) -> Iterator[str]:
    documented: list[str] = []
    for page in ROOT.glob("man/*.3"):
        yield from check_page(api, page, documented)
    for name in api:
        if documented.count(name) != 1:
            yield f"{name} is on {documented.count(name)} man pages"


def python_kinds(parameter: str) -> set[str]:
    """The words of a Python signature that fit a C parameter."""
    base, depth = re.findall(r"\w+", parameter.replace("const ", ""))[0], parameter.count("*")
    constant = parameter.startswith("const ")
    if base in NUMBERS:
        kind = NUMBERS[base]
        return {kind} if depth == 0 else {f"{kind}[]", "ptr"} | (set() if constant else {f"&{kind}"})
    if base == "char":
        return {"str"} if depth == 1 else {"str[]"} if "*const" in parameter else {"&str"}
    if base == "void":
        return {"ptr"}
    if base.endswith("_fn"):
        return {"fn"}
    return {"handle"} if depth == 1 else {"&handle"}


def python_declarations() -> Iterator[tuple[str, list[str], str]]:
    for module in ROOT.glob("bindings/python/librd/*.py"):
        for node in ast.walk(ast.parse(module.read_text())):
            if isinstance(node, ast.Call) and ast.unparse(node.func).split(".")[-1] == "declare":
                given = dict(zip(("name", "signature", "returns"), node.args, strict=False))
                given |= {str(keyword.arg): keyword.value for keyword in node.keywords}
                text = {key: ast.literal_eval(value) for key, value in given.items()}
                yield text["name"], text.get("signature", "").split(), text.get("returns", "status")


def is_callback(name: str, result: str) -> bool:
    return name.endswith("_field") and result == "int32_t"


def check_python(api: dict[str, Prototype]) -> Iterator[str]:
    # A function that is itself a callback is looked up, not called.
    declared = NOT_FOR_PYTHON | {name for name, (result, _) in api.items() if is_callback(name, result)}
    for name, kinds, returns in python_declarations():
        declared.add(name)
        if name not in api:
            yield f"Python declares {name}, which no header does"
            continue
        result, parameters = api[name]
        fits = len(kinds) == len(parameters) and all(
            kind in python_kinds(parameter) for kind, parameter in zip(kinds, parameters, strict=True)
        )
        if not fits or RESULTS.get(result) != returns:
            yield f"Python declares {name} as ({' '.join(kinds)}) -> {returns}, unlike its header"
    yield from (f"Python does not declare {name}" for name in api.keys() - declared)


def main() -> int:
    api = read_headers()
    problems = [*check_umbrella(), *check_manual(api), *check_python(api)]
    for library in sys.argv[1:]:
        problems += check_symbols(api, library)
    print(
        "\n".join(sorted(problems)) or f"{len(api)} functions agree in headers, libraries, manual and Python"
    )
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
