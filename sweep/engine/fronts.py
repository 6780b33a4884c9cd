"""Keeps the designs that no other beats in both objectives. With one objective, that is one.

A front is its length, then (first objective, second, position) for each design, by the first.
"""

import math
from typing import Any

from kernels.jit import compiled, inlined


@inlined
def _first_beyond(front: Any, one: float) -> int:
    low, high = 0, int(front[0])
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if front[1 + 3 * middle] > one else (middle + 1, high)
    return low


@compiled
def offer(count: int, ones: Any, twos: Any, position: int, front: Any, room: int) -> bool:
    """False if the front outgrows its room. Of equals the earlier wins, whichever comes first."""
    for i in range(count):
        one, two, length = ones[i], twos[i], int(front[0])
        if math.isnan(one) or (length and one > front[1] and two >= front[2]):
            continue
        start = _first_beyond(front, one)
        if start:
            rival_one, rival_two = front[3 * start - 2], front[3 * start - 1]
            wins_a_tie = rival_one == one and position + i < front[3 * start]
            if rival_two < two or (rival_two == two and not wins_a_tie):
                continue
            start -= rival_one == one
        stop = start
        while stop < length and front[2 + 3 * stop] >= two:
            stop += 1
        shift = start + 1 - stop
        if length + shift > room:
            return False
        for k in range(3 * (length - stop) if shift else 0):
            source = 3 * length - k if shift > 0 else 1 + 3 * stop + k
            front[source + 3 * shift] = front[source]
        front[0] = length + shift
        front[1 + 3 * start], front[2 + 3 * start], front[3 + 3 * start] = one, two, position + i
    return True
