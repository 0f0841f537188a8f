"""Prints a uniform way to call every public function, for test/test_arguments.c."""

from ..headers import Function, Parameter, read_api

MEMBERS = {"double": "real", "int32_t": "integer", "int64_t": "integer", "rd_status": "integer"}


def stub(f: Function) -> str:
    """A callback that only asks to stop."""
    unused = ", ".join(f"(void){p.name}" for p in f.parameters)
    result = "" if f.result == "void" else " return RD_CALLBACK_STOP;"
    return f"static {f.result} stub_{f.name}({', '.join(map(str, f.parameters))}) {{ {unused};{result} }}"


def argument(k: int, p: Parameter) -> str:
    if p.is_callback:
        return f"a[{k}].pointer ? stub_{p.base} : NULL"
    return f"({p.type})a[{k}].{'pointer' if p.depth else MEMBERS[p.base]}"


def thunk(f: Function) -> str:
    call = f"{f.name}({', '.join(argument(k, p) for k, p in enumerate(f.parameters))})"
    body = f"return {call};" if f.result == "rd_status" else f"(void){call}; return NO_STATUS;"
    return f"static rd_status call_{f.name}(const argument *a) {{ (void)a; {body} }}"


def row(f: Function) -> str:
    parameters = ", ".join(f'{{"{p.type}", "{p.name}"}}' for p in f.parameters) or "{0}"
    return f'    {{"{f.name}", call_{f.name}, {len(f.parameters)}, {{{parameters}}}}},'


def main() -> None:
    api = read_api()
    print(*map(stub, api.callbacks), *map(thunk, api.functions), sep="\n")
    print("static const public_function functions[] = {", *map(row, api.functions), "};", sep="\n")
    print("static const handle_type handle_types[] = {")
    print(*(f'    {{"{handle} *", call_{handle}_destroy}},' for handle in api.handles), "};", sep="\n")


if __name__ == "__main__":
    main()
