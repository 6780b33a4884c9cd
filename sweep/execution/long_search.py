"""Runs the legs of long searches as tasks, and keeps each in the store until its chunk is done."""

import json
import math
from collections.abc import Callable, Sequence

from sweep.execution.cluster import Cluster
from sweep.execution.schedulers import LocalPool
from sweep.store import layout
from sweep.store.files import Files
from sweep.store.permit import Permit
from sweep.study.plan import Plan, unpacked
from sweep.study.searching import Leg


def _search_leg(packed: bytes, number: int) -> Leg:
    plan = unpacked(packed)
    return plan.search_leg(*divmod(number, len(plan.legs)))


def _sealed(plan: Plan, number: int, leg: Leg) -> bytes:
    """The checksum covers whose leg it is, so that no other can pass for it."""
    crc = layout.checksum(json.dumps([plan.fingerprint, number, leg]).encode())
    return json.dumps([crc, *leg]).encode()


def _kept(store: Files, plan: Plan, number: int) -> Leg | None:
    content = store.read(layout.leg_key(number))
    try:
        leg = Leg(*json.loads(content or b"")[1:])
    except (ValueError, TypeError, KeyError, RecursionError):
        return None
    return leg if _sealed(plan, number, leg) == content else None


def run_legs(
    plan: Plan,
    chunks: Sequence[int],
    scheduler: LocalPool | Cluster,
    permit: Permit,
    advance: Callable[[int], None],
) -> dict[int, list[Leg]]:
    """Every leg of each of those chunks. `advance` takes a number of designs that are done."""
    count, store = len(plan.legs), permit.store
    numbers = [chunk * count + leg for chunk in chunks for leg in range(count)]
    there, found = store.sizes(), dict[int, Leg]()

    def finished(number: int, leg: Leg) -> None:
        found[number] = leg
        advance(math.prod(plan.legs.shape_of(number % count)))

    def keep(number: int, leg: Leg) -> None:
        permit.write(layout.leg_key(number), _sealed(plan, number, leg))
        finished(number, leg)

    for number in numbers:
        if layout.leg_key(number) in there and (leg := _kept(store, plan, number)):
            finished(number, leg)
    if missing := [number for number in numbers if number not in found]:
        scheduler.run(_search_leg, plan.packed(), missing, keep)
    return {chunk: [found[chunk * count + leg] for leg in range(count)] for chunk in chunks}
