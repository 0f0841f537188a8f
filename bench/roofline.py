"""Each kernel's share of the time, and of one core's peak flops and bandwidth. For x86-64 with AVX2.

Callgrind counts the instructions and simulates the caches, perf shares out the time, and bench/peak.c
measures the peaks. Traffic is the lines that miss a cache of 512 KiB, with those written counted twice.
"""

import argparse
import re
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

ARITHMETIC = re.compile(r"v?(?:(fn?m(?:add|sub)\d+)|add|sub|mul|div|sqrt|min|max)([sp])d$")


def run(*command: object) -> str:
    return subprocess.run([str(word) for word in command], check=True, capture_output=True, text=True).stdout


def figure(output: str, name: str) -> float:
    return float(next(line for line in output.splitlines() if line.startswith(f"{name}:")).split()[1])


def flops_by_address(library: Path) -> dict[int, int]:
    flops = {}
    for line in run("objdump", "-d", "--no-show-raw-insn", library).splitlines():
        words = line.split()
        found = ARITHMETIC.match(words[1]) if len(words) > 2 else None
        if found:
            lanes = 1 if found[2] == "s" else 4 if "ymm" in words[2] else 2
            flops[int(words[0].rstrip(":"), 16)] = lanes * (2 if found[1] else 1)
    return flops


def count(driver: list[object], library: Path, folder: Path) -> tuple[Counter[str], Counter[str]]:
    """Flops and bytes by function, for one step."""
    options = (
        "--tool=callgrind --toggle-collect=rd_stepper_step --dump-instr=yes --dump-line=no --cache-sim=yes"
    )
    options += " --LL=524288,8,64 --compress-pos=no --compress-strings=no"
    output = run(
        "valgrind",
        *options.split(),
        f"--callgrind-out-file={folder}/counts",
        *driver,
        "--rounds=1",
        "--steps=1",
    )
    steps, weights = figure(output, "steps"), flops_by_address(library)
    flops, traffic = Counter[str](), Counter[str]()
    function, in_library, is_call = "", False, False
    for line in (folder / "counts").read_text().splitlines():
        if line.startswith("ob="):
            in_library = "librd" in line
        elif line.startswith("fn="):
            function = line[3:].split(".")[0]
        elif line.startswith("0x") and not is_call:
            address, *events = line.split()
            executed, *_, read_misses, write_misses = map(int, events + ["0"] * (9 - len(events)))
            flops[function] += executed * weights.get(int(address, 16), 0) * in_library
            traffic[function] += 64 * (read_misses + 2 * write_misses)
        is_call = line.startswith("calls=")
    return tuple(Counter({name: round(n / steps) for name, n in c.items()}) for c in (flops, traffic))


def share_time(driver: list[object], functions: set[str], folder: Path) -> tuple[float, Counter[str]]:
    """Seconds a step, and the samples in each function."""
    output = run("perf", "record", "-o", folder / "samples", *driver, "--rounds=100", "--steps=3")
    report = run("perf", "report", "-i", folder / "samples", "--stdio", "--fields=sample,symbol")
    samples = Counter[str]()
    for number, name in re.findall(r"^\s*(\d+)\s+\[\.\] (\w+)", report, re.MULTILINE):
        samples[name] += int(number) * (name in functions)
    return 1e-9 * figure(output, "default") * figure(output, "case") * figure(output, "stages"), samples


def main() -> None:
    parser = argparse.ArgumentParser(prog="make bench-roofline", description=__doc__)
    parser.add_argument("build", type=Path, help="the build folder")
    build = parser.parse_args().build
    peaks = run(build / "bench/peak")
    print(peaks)
    for degree, triangles, level in ((1, 200000, "memory"), (3, 2592, "cache")):
        driver = [build / "bench/kernels", "--no-compare", f"--degree={degree}", f"--triangles={triangles}"]
        with tempfile.TemporaryDirectory() as folder:
            flops, traffic = count(driver, build / "librd.so.1", Path(folder))
            step, samples = share_time(driver, set(flops), Path(folder))
        print(f"degree {degree}, {triangles} triangles: % of the time, of peak flops, of {level} bandwidth")
        rows = [(name, n / samples.total(), flops[name], traffic[name]) for name, n in samples.most_common(8)]
        for name, share, operations, size in [*rows, ("the whole step", 1, flops.total(), traffic.total())]:
            per_second = 1e-9 / (share * step)
            of_flops, of_bandwidth = operations / figure(peaks, "flops"), size / figure(peaks, level)
            print(f"  {name:28} {share:5.0%} {of_flops * per_second:5.0%} {of_bandwidth * per_second:5.0%}")


if __name__ == "__main__":
    main()
