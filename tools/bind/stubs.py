"""Prints an empty definition of every public function, from which abidw reads the ABI."""

from ..headers import read_api


def main() -> None:
    print("#include <rd/rd.h>")
    for f in read_api().functions:
        parameters = ", ".join(map(str, f.parameters)) or "void"
        print(f"{f.result} {f.name}({parameters}) {{{'' if f.result == 'void' else ' return 0; '}}}")


if __name__ == "__main__":
    main()
