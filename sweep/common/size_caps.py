"""Sizes beyond which a request is refused at once. docs/reference/config.md states them."""

from sweep.errors import InputError

POINTS = 10**11
AXES = 24
AXIS_LENGTH = 20_000_000
CHUNKS = 200_000
CHUNK_BYTES = 2**30
DESIGNS_ON_A_FRONT = 1_000_000
LOAD_CASES = 16_000_000
NAMES = 200
EXPRESSION_LENGTH = 1_000
EXPRESSION_DEPTH = 40
CONFIG_BYTES = 2_000_000
TABLE_BYTES = 50_000_000
TABLE_CELLS = 5_000_000
CSV_BYTES = 500_000_000
CSV_CELLS = 50_000_000
POINTS_IN_MEMORY = 200_000_000


def enforce(amount: float, limit: int, what: str) -> None:
    if amount > limit:
        shown = f"{amount:,.0f}" if amount < 1e18 else "more than 1e18"
        raise InputError(f"too many {what}: {shown}, and the limit is {limit:,}.")
