"""The stated limits on input. Past one, a run ends with exit code 2 and names it."""

import gc
import sys

FILE_BYTES = 32 * 2**20
ARCHIVE_BYTES = 256 * 2**20
ARCHIVE_ENTRIES = 100_000
NESTING = 1_000
TYPE_SIZE = 2_000
EXPONENT = 1_024
INTEGRAND_DEGREE = 64
DIGITS = 1_000
EXPANSION = 200_000


def allow_deep_formulas() -> None:
    """Let the recursive walkers reach the nesting limit, a few frames to a level."""
    sys.setrecursionlimit(max(sys.getrecursionlimit(), 30 * NESTING))


def collect_garbage_seldom() -> None:
    """Formulas are many and long-lived, so frequent collections find little and cost much."""
    gc.set_threshold(200_000, 50, 100)
