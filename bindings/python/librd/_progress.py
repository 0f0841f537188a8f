"""A progress bar on standard error."""

from __future__ import annotations

import sys
from time import monotonic

PATIENCE = 2.0  # seconds before a bar appears unasked
REFRESH = 0.1
WIDTH = 24


class ProgressBar:
    """A progress callback that draws while it is entered: at once if `wanted`, never if that is false, and
    for None once a run on a terminal has proved long."""

    def __init__(self, wanted: bool | None) -> None:
        self.wanted, self.shown = wanted, False
        self.started, self.due = 0.0, float("inf")

    def __enter__(self) -> None:
        self.started = monotonic()
        if self.wanted:
            self.due = self.started
        elif self.wanted is None and sys.stderr is not None and sys.stderr.isatty():
            self.due = self.started + PATIENCE

    def __exit__(self, *_exception: object) -> None:
        if self.shown:
            print(file=sys.stderr)
        self.shown, self.due = False, float("inf")

    def __call__(self, t: float, steps: int, done: float) -> None:
        now = monotonic()
        if now < self.due and not (self.shown and done >= 1):
            return
        done = min(max(done, 0), 1)
        bar = "#" * int(done * WIDTH)
        note = f"t = {t:<10.4g} {steps} steps, {now - self.started:.0f} s"
        print(f"\r[{bar:{WIDTH}}] {done:4.0%} {note}", end="", file=sys.stderr, flush=True)
        self.shown, self.due = True, now + REFRESH
