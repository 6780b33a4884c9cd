"""Writes and reads one chunk. Its record is written last, and alone says that it is finished."""

import json
import math
from dataclasses import dataclass
from typing import NamedTuple, NotRequired, TypedDict

import numpy as np

from sweep.errors import StoreError
from sweep.grid.chunks import Chunking
from sweep.results.status import Tally, without_status
from sweep.store import layout
from sweep.store.files import Files
from sweep.store.permit import Permit


class ChunkRecord(TypedDict):
    """The JSON that says that a chunk is finished."""

    fingerprint: str  # of the study
    crc32c: dict[str, int]  # of each variable
    counts: dict[str, int]  # of points, by the cause of their status
    flag_counts: NotRequired[Tally]


class ChunkState(NamedTuple):
    """A sound chunk has a tally, and a damaged one a fault. One with no record has neither."""

    tally: Tally | None = None
    fault: str | None = None


@dataclass(frozen=True)
class Chunks:
    """The chunks of one study in a store. Each has a number, and a file for each variable."""

    store: Files
    chunking: Chunking
    dtypes: dict[str, str]
    fingerprint: str

    @classmethod
    def of(cls, store: Files, root: layout.Root) -> "Chunks":
        return cls(store, root.chunking, root.variables, root.attributes["fingerprint"])

    def key(self, name: str, number: int) -> str:
        return layout.chunk_key(name, self.chunking.index(number))

    def size(self, name: str) -> int:
        """Return the bytes of each file of that variable."""
        itemsize = np.dtype(self.dtypes[name]).itemsize
        return math.prod(self.chunking.chunk) * itemsize + layout.TRAILER_BYTES

    def write(
        self, permit: Permit, number: int, values: dict[str, np.ndarray], tally: Tally
    ) -> None:
        checksums = {}
        for name, array in values.items():
            # A chunk is a run in C order, so an edge chunk's padding is all at its end.
            if spare := math.prod(self.chunking.chunk) - array.size:
                padding = np.full(spare, layout.fill_value(array.dtype), array.dtype)
                array = np.append(array, padding)
            data = array.astype(array.dtype.newbyteorder("<"), copy=False).reshape(-1)
            checksums[name] = layout.checksum(data)
            permit.write(self.key(name, number), data.data, layout.trailer(checksums[name]))
        record = ChunkRecord(
            fingerprint=self.fingerprint,
            crc32c=checksums,
            counts=tally["status"],
            flag_counts=without_status(tally),
        )
        permit.write(layout.record_key(number), json.dumps(record).encode())

    def record(self, number: int) -> ChunkRecord | None:
        """Return the chunk's record, or None unless it is whole and of this very study."""
        try:
            record = json.loads(self.store.read(layout.record_key(number)) or b"")
            is_sound = (
                sum(record["counts"].values()) == math.prod(self.chunking.shape_of(number))
                and record["fingerprint"] == self.fingerprint
                and record["crc32c"].keys() == self.dtypes.keys()
            )
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
            return None
        return record if is_sound else None

    def read(self, name: str, number: int, record: ChunkRecord) -> np.ndarray:
        content = verified(
            self.store, self.key(name, number), record["crc32c"][name], self.size(name)
        )
        dtype = np.dtype(self.dtypes[name]).newbyteorder("<")
        shape = self.chunking.shape_of(number)
        return np.frombuffer(content, dtype, math.prod(shape)).reshape(shape)

    def inspect(self, number: int) -> ChunkState:
        """Read every file of the chunk, and compare it with the record."""
        record = self.record(number)
        if record is None:
            return ChunkState()
        try:
            for name in self.dtypes:
                self.read(name, number, record)
        except StoreError as error:
            return ChunkState(fault=str(error))
        return ChunkState(tally={"status": record["counts"], **record.get("flag_counts", {})})


def damage(store: Files, key: str, fault: str) -> StoreError:
    return StoreError(f"{store} is damaged: {key} is {fault}. Run the study again to mend it.")


def verified(store: Files, key: str, crc: int, size: int | None = None) -> bytes:
    """Return a file's content, with its trailer, if it has that checksum and size."""
    content = store.read(key)
    if content is None:
        raise damage(store, key, "missing")
    if len(content) < (size or layout.TRAILER_BYTES):
        raise damage(store, key, "truncated")
    values = np.frombuffer(content, np.uint8)[: -layout.TRAILER_BYTES]
    is_too_long = size is not None and len(content) > size
    if is_too_long or layout.checksum(values) != crc or not content.endswith(layout.trailer(crc)):
        raise damage(store, key, "altered (its checksum is wrong)")
    return content
