"""Shows on standard error how far a long call has come."""

import sys
import time

_WIDTH = 30
# In a log, where a line cannot be redrawn for free, this keeps the updates few.
_LEAST_SECONDS = 0.5


class ProgressBar:
    """One line that is redrawn. A call that ends at once shows none."""

    def __init__(self) -> None:
        self._start = self._drawn = time.monotonic()
        self.detail = ""
        self._length = 0

    def update(self, share: float) -> None:
        """Redraw, unless that was done a moment ago."""
        if time.monotonic() - self._drawn >= _LEAST_SECONDS:
            self._draw(share, end="")

    def close(self, share: float) -> None:
        """End the line, if there is one."""
        if self._drawn > self._start:
            self._draw(share, end="\n")

    def _draw(self, share: float, end: str) -> None:
        self._drawn = time.monotonic()
        bar, seconds = "#" * int(share * _WIDTH), self._drawn - self._start
        line = f"\rriata [{bar:{_WIDTH}}] {share:4.0%} {seconds:.0f} s"
        line += f", {self.detail}" if self.detail else ""
        self._length = max(self._length, len(line))  # so that it covers the last
        print(line.ljust(self._length), end=end, file=sys.stderr, flush=True)
