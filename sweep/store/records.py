"""Writes and reads one chunk. Its record is written last, and alone says that it is finished."""

import json
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from sweep.errors import StoreError
from sweep.grid.chunks import Chunking
from sweep.results.status import Tally
from sweep.store import layout
from sweep.store.files import Files
from sweep.store.permit import Permit


@dataclass(frozen=True)
class Chunks:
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
        return math.prod(self.chunking.chunk) * np.dtype(self.dtypes[name]).itemsize + 4

    def write(
        self, permit: Permit, number: int, values: dict[str, np.ndarray], tally: Tally
    ) -> None:
        checksums = {}
        for name, array in values.items():
            # A chunk is a run in C order, so an edge chunk's padding is all at its end.
            if spare := math.prod(self.chunking.chunk) - array.size:
                array = np.append(
                    array, np.full(spare, layout.fill_value(array.dtype), array.dtype)
                )
            data = array.astype(array.dtype.newbyteorder("<"), copy=False).reshape(-1)
            checksums[name] = layout.checksum(data)
            permit.write(self.key(name, number), data.data, layout.trailer(checksums[name]))
        flags = dict(tally)
        record = {"fingerprint": self.fingerprint, "crc32c": checksums}
        record |= {"counts": flags.pop("status"), "flag_counts": flags}
        permit.write(layout.record_key(number), json.dumps(record).encode())

    def record(self, number: int) -> dict[str, Any] | None:
        """None unless a whole record of this very study is there."""
        try:
            record = json.loads(self.store.read(layout.record_key(number)) or b"")
            whole = sum(record["counts"].values()) == math.prod(self.chunking.shape_of(number))
            ours = record["fingerprint"] == self.fingerprint
            return (
                record if whole and ours and record["crc32c"].keys() == self.dtypes.keys() else None
            )
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
            return None

    def read(self, name: str, number: int, record: dict[str, Any]) -> np.ndarray:
        content = verified(
            self.store, self.key(name, number), record["crc32c"][name], self.size(name)
        )
        dtype, shape = np.dtype(self.dtypes[name]).newbyteorder("<"), self.chunking.shape_of(number)
        return np.frombuffer(content, dtype, math.prod(shape)).reshape(shape)

    def inspect(self, number: int) -> tuple[Tally | None, str | None]:
        """The counts of a sound chunk, or what is wrong with a recorded one."""
        record = self.record(number)
        if record is None:
            return None, None
        try:
            for name in self.dtypes:
                self.read(name, number, record)
        except StoreError as error:
            return None, str(error)
        return {"status": record["counts"], **record.get("flag_counts", {})}, None


def damage(store: Files, key: str, fault: str) -> StoreError:
    return StoreError(f"{store} is damaged: {key} is {fault}. Run the study again to mend it.")


def verified(store: Files, key: str, crc: int, size: int | None = None) -> bytes:
    content = store.read(key)
    if content is None:
        raise damage(store, key, "missing")
    if len(content) < (size or 4):
        raise damage(store, key, "truncated")
    found = layout.checksum(np.frombuffer(content, np.uint8)[:-4])
    if (
        found != crc
        or content[-4:] != layout.trailer(crc)
        or len(content) != (size or len(content))
    ):
        raise damage(store, key, "altered (its checksum is wrong)")
    return content
