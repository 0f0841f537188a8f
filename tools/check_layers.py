"""Checks that each layer of lib/ includes only itself and the layers before it."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LAYERS = ["base", "mesh", "space", "model", "scheme", "flux", "adapt", "step", "io"]


def check(source: Path) -> Iterator[str]:
    name, layer = source.relative_to(ROOT), source.parent.name
    if layer not in LAYERS:
        yield f"{name} is in no known layer"
        return
    for header in re.findall(r'(?m)^#\s*include "(.*)"', source.read_text()):
        if header.partition("/")[0] not in LAYERS[: LAYERS.index(layer) + 1]:
            yield f"{name} includes {header}, which is not in {layer} or a layer before it"


def main() -> int:
    problems = [problem for source in sorted(ROOT.glob("lib/*/*.[ch]")) for problem in check(source)]
    print("\n".join(problems) or "the includes of lib/ follow its layers")
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
