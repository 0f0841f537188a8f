"""The C++ header: rd.hpp.in, with a class for each handle and a method for each function."""

import graphlib
import string
import textwrap
from pathlib import Path

from ..headers import Api, Function, Parameter


def camel(name: str) -> str:
    return name.removeprefix("rd_").title().replace("_", "")


def wrap(line: str, indent: int) -> str:
    """Breaks a long line after its commas."""
    margin = " " * indent
    pieces = line.replace(" ", "\0").replace(",\0", ", ")
    lines = textwrap.wrap(pieces, 110, initial_indent=margin, subsequent_indent=margin + " " * 8)
    return "\n".join(lines).replace("\0", " ")


def is_context(p: Parameter, f: Function) -> bool:
    return p.type == "void *" and any(other.is_callback for other in f.parameters)


def is_made(p: Parameter) -> bool:
    return p.is_handle and p.depth == 2


def declarations(given: list[Parameter]) -> str:
    """A last callback that only replaces or adds to the argument before it may be left out."""
    texts = [
        f"const {camel(p.base)} &{p.name}"
        if p.is_handle
        else f"{camel(p.base)} {p.name}"
        if p.is_callback
        else str(p)
        for p in given
    ]
    if len(given) > 1 and given[-1].is_callback and (given[-2].base == "double" or given[-2].is_callback):
        texts[-1] += " = nullptr"
    outputs = 0
    while outputs < len(given) and given[-1 - outputs].depth > 0 and is_output(given[-1 - outputs]):
        outputs += 1
    for k in range(1, outputs):
        texts[-k] += " = nullptr"
    return ", ".join(texts)


def is_output(p: Parameter) -> bool:
    return not p.is_handle and p.base != "void" and (not p.is_const or p.type.endswith("**"))


def c_call(f: Function, this: Parameter | None) -> str:
    callbacks = [p for p in f.parameters if p.is_callback]

    def argument(p: Parameter) -> str:
        if p.is_callback:
            return f"closure->pointer<{callbacks.index(p)}>()"
        if p.is_handle:
            return "get()" if p is this else "made.address()" if is_made(p) else f"{p.name}.get()"
        return "closure.get()" if is_context(p, f) else p.name

    return f"{f.name}({', '.join(map(argument, f.parameters))})"


def is_checked(f: Function) -> bool:
    """rd_error_set only hands back the status that it was given."""
    return f.result == "rd_status" and f.name != "rd_error_set"


def body(f: Function, this: Parameter | None, made: Parameter | None) -> list[str]:
    if not is_checked(f):
        return [f"return {c_call(f, this)};"]
    callbacks = [f"std::move({p.name})" for p in f.parameters if p.is_callback]
    handles = [p for p in f.parameters if p.is_handle and not is_made(p)]
    used = ["closures()" if p is this else f"{p.name}.closures()" for p in handles]
    lines = [f"{camel(made.base)} made;"] if made else []
    if callbacks:
        lines.append(f"const auto closure = detail::close_over({', '.join(callbacks)});")
        used.append("closure")
    lines.append(f"detail::check({c_call(f, this)}, {{{', '.join(used)}}});")
    if made:
        lines += [f"made.closures()->keep({{{', '.join(used)}}});"] if used else []
        return [*lines, "return made;"]
    if callbacks and this and not this.is_const:
        names = [p.name for p in f.parameters if p.type == "const char *"]
        lines.append(f'closures()->replace("{f.name}", {names[0] if names else chr(34) * 2}, closure);')
    return lines


def field_method(f: Function) -> str:
    """A C callback whose context is its handle becomes a method that gives a callable."""
    given = f.parameters[:-1]
    return f"""\
    // A callback that keeps the handle alive.
    FieldFn field() const
    {{
        return [kept = owner]({", ".join(map(str, given))}) {{
            return {f.name}({", ".join(p.name for p in given)}, kept ? kept->raw : nullptr);
        }};
    }}"""


def definition(f: Function, owner: str | None) -> str:
    if f.name == f"{owner}_field":
        return field_method(f)
    first = f.parameters[0] if f.parameters else None
    this = first if first and first.base == owner and first.depth == 1 else None
    made = next(filter(is_made, f.parameters), None)
    given = [p for p in f.parameters if p is not this and p is not made and not is_context(p, f)]
    result = camel(made.base) if made else "void" if is_checked(f) else f.result
    name = Parameter(result, f.name.removeprefix(f"{owner or 'rd'}_"))
    prefix = "" if this else "static " if owner else "inline "
    head = f"{prefix}{name}({declarations(given)}){' const' if this and this.is_const else ''}"
    indent = 4 if owner else 0
    lines = [wrap(line, indent + 4) for line in body(f, this, made)]
    return "\n".join([wrap(head, indent), wrap("{", indent), *lines, wrap("}", indent)])


def classes(functions: dict[str, list[Function]]) -> str:
    needs = {
        handle: sorted({p.base for f in own for p in f.parameters if p.is_handle} - {handle})
        for handle, own in functions.items()
    }
    return "\n\n".join(
        f"class {camel(handle)} : public detail::Handle<{handle}, {handle}_destroy> {{\npublic:\n"
        + "\n".join(definition(f, handle) for f in functions[handle] if f.name != f"{handle}_destroy")
        + "\n};"
        for handle in graphlib.TopologicalSorter(needs).static_order()
    )


def alias(f: Function) -> str:
    return wrap(f"using {camel(f.name)} = Callback<{f.result}({', '.join(map(str, f.parameters[:-1]))})>;", 0)


def generate(api: Api) -> str:
    owned = {handle: [f for f in api.functions if f.name.startswith(f"{handle}_")] for handle in api.handles}
    free = [f for f in api.functions if not any(f in own for own in owned.values())]
    return string.Template(Path(__file__).with_name("rd.hpp.in").read_text()).substitute(
        callbacks="\n".join(map(alias, api.callbacks)),
        functions="\n".join(definition(f, None) for f in free),
        classes=classes(owned),
    )
