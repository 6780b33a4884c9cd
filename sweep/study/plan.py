"""A study, divided into chunks. A task computes one chunk, with all its outputs."""

import math
import pickle
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import cloudpickle

from sweep.common import size_caps
from sweep.engine.blocks import Allocate, Block, Calculator, Source, fresh
from sweep.errors import InputError, RunError, concerning
from sweep.grid.chunks import Chunking
from sweep.models.digests import CODE_DIGEST
from sweep.results import flags, status
from sweep.study.best_designs import best_designs
from sweep.study.definition import Study
from sweep.study.fingerprint import fingerprint_of
from sweep.study.result_warnings import warnings_among
from sweep.study.searching import Leg, Searching, joined, legs_of, searcher

# A stored chunk is read whole, so it is smaller than one that is only reduced.
STORED_CHUNK_BYTES, LAZY_CHUNK_BYTES = 2**24, 2**26
LEAST_CHUNKS, SMALLEST_CHUNK, SEARCHED_CHUNK = 16, 2**16, 2**27
FEW_SECTIONS = 2**11


@dataclass(frozen=True)
class Plan:
    study: Study
    chunking: Chunking
    code_digest: str = CODE_DIGEST

    @classmethod
    def of(cls, study: Study, chunk_bytes: int = STORED_CHUNK_BYTES) -> "Plan":
        points = min(chunk_bytes // study.bytes_per_point, study.points // LEAST_CHUNKS)
        cases = study.cases_per_point
        smallest = -(-SMALLEST_CHUNK // cases)
        points = study.chunk_points or max(
            min(points, -(-SEARCHED_CHUNK // cases)), smallest, 3 * study.points // size_caps.CHUNKS
        )
        if search := study.search:
            results = study.points // search.front
            designs = min(
                SEARCHED_CHUNK // cases, max(search.grid.points // LEAST_CHUNKS, smallest)
            )
            points = min((study.chunk_points or designs) // search.designs, 2**18 // search.front)
            points = search.front * max(points, 1, 3 * results // size_caps.CHUNKS)
        chunking = study.chunking(points)
        with concerning("storage.chunk_points"):
            size_caps.enforce(len(chunking), size_caps.CHUNKS, "chunks")
            size = math.prod(chunking.chunk) * study.bytes_per_point
            size_caps.enforce(size, size_caps.CHUNK_BYTES, "bytes in a chunk")
        return cls(study, chunking)

    @cached_property
    def fingerprint(self) -> str:
        return fingerprint_of(self.study, self.chunking)

    @cached_property
    def calculators(self) -> list[Calculator]:
        study, chunk = self.study, self.chunking.chunk
        if study.search:
            return [searcher(study.search, variant, chunk) for variant in study.variants]
        return [
            Calculator.for_blocks(
                variant.recipe,
                chunk,
                {
                    name: Source(study.source_shape(name, chunk), variant.ends(name))
                    for name in variant.recipe.supplied
                },
                study.points // len(study.variants),
                study.dtype,
            )
            for variant in study.variants
        ]

    def compile(self) -> None:
        """Those loops that plain Python will not stand in for."""
        for calculator in self.calculators:
            # Python would only try so many sections, and then give way to a loop that is ready.
            is_slow = calculator.recipe.model.declared.section and calculator.points > FEW_SECTIONS
            if calculator.make_interpreted is None or (is_slow and calculator.loop.is_ready):
                calculator.function  # noqa: B018

    @cached_property
    def legs(self) -> Chunking:
        """How the search in each chunk is divided. Any other study has one leg to a chunk."""
        search = self.study.search
        return legs_of(search, self.chunking.chunk) if search else Chunking((), ())

    def _searching(self, number: int) -> Searching:
        search, slices = self.study.search, self.chunking.slices(number)
        assert search
        which = self.study.variant_at(slices)
        variant, calculator = self.study.variants[which], self.calculators[which]
        return Searching(search, variant, calculator, slices[: search.kept])

    def search_leg(self, number: int, leg: int) -> Leg:
        return self._searching(number).leg(self.legs.slices(leg))

    def _best_designs(self, number: int, legs: Sequence[Leg]) -> Block:
        searching = self._searching(number)
        if len(self.legs) == 1:
            standing = searching.whole()
        else:
            legs = legs or [self.search_leg(number, leg) for leg in range(len(self.legs))]
            standing = joined(legs, searching.search.front)
        return best_designs(
            self.study, searching.calculator, self.chunking.slices(number), standing
        )

    def compute(self, number: int, allocate: Allocate = fresh, legs: Sequence[Leg] = ()) -> Block:
        """`legs` are all those of the chunk's search, if they have been run already."""
        if self.study.search:
            return self._best_designs(number, legs)
        slices = self.chunking.slices(number)
        which = self.study.variant_at(slices)
        variant = self.study.variants[which]
        values = self.study.values(variant, slices)
        block = self.calculators[which](values, self.chunking.shape_of(number), allocate)
        solve = variant.recipe.solve
        if variant.may_warn and solve and solve.name in block.values:
            sound = block.values["status"] <= status.OUTSIDE_RANGE
            warnings = warnings_among(
                variant, values | {solve.name: block.values[solve.name]}, sound
            )
            return replace(block, more_counts={status.WARNINGS: dict.fromkeys(warnings, 1)})
        return block

    def tally(self, number: int, block: Block) -> status.Tally:
        """With the count of each verdict, which no variable holds."""
        tally, limit = block.tally, self.study.flags.get(flags.CODE_LIMIT)
        scope = self.study.variants[self.study.variant_at(self.chunking.slices(number))].scope
        if not (scope and limit):
            return tally
        padding = sum(block.counts.get(cause, 0) for cause in status.NO_POINT)
        return tally | {
            status.VERDICTS: scope.counts(block.values["status"], block.values[limit], padding)
        }

    def packed(self) -> bytes:
        """Bytes go through every scheduler untouched, and hold users' functions by value."""
        try:
            return cloudpickle.dumps((self.study, self.chunking, self.code_digest))
        except (TypeError, pickle.PicklingError) as error:
            raise InputError(
                f"your model refers to something that cannot be sent to a worker ({error}). "
                "Make that inside the function, or use plain functions and data."
            ) from None


@lru_cache(maxsize=8)
def unpacked(packed: bytes, outputs: tuple[str, ...] | None = None) -> Plan:
    """With `outputs`, it computes only those."""
    plan = Plan(*cloudpickle.loads(packed))
    if plan.code_digest != CODE_DIGEST:
        raise RunError(
            "a worker has another version of concrete-sweep. Install the same version on every "
            "machine."
        )
    if outputs is None or plan.study.search:
        return plan
    variants = []
    for variant in plan.study.variants:
        kept = tuple(name for name in variant.recipe.outputs if name in outputs)
        variants.append(replace(variant, recipe=replace(variant.recipe, outputs=kept)))
    return replace(plan, study=replace(plan.study, variants=tuple(variants)))
