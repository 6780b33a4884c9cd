"""The keys of a store, and the bytes of a chunk. Released stores depend on all of it."""

import json
import re
from dataclasses import dataclass
from typing import Any

import google_crc32c
import numpy as np
from numpy.typing import DTypeLike

from sweep.errors import StoreError
from sweep.grid.chunks import Chunking
from sweep.store.files import DRAFT_ENDING, Files
from sweep.store.permit import Permit

FORMAT_VERSION = 2
STORE = "results.zarr"  # inside a results folder
ROOT = "zarr.json"
RECORDS = "progress"  # the group that holds a record of each finished chunk
TRAILER_BYTES = 4
LEG = "-leg.json"
CARRIED = "coordinates"  # the attribute by which xarray finds those that are not dimensions
CREATOR = "concrete-sweep"
_TEXTS = ("title", "source", "notes", "remarks", "package_version", "config", "inputs", "models")


class DamagedRoot(StoreError):
    """The root's zarr.json cannot be read as it was written."""


class XarrayCopy(StoreError):
    """`to_zarr` wrote this. It keeps a store's attributes, and leaves out its records."""


def checksum(data: bytes | np.ndarray) -> int:
    array = np.frombuffer(data, np.uint8) if isinstance(data, bytes) else data
    return google_crc32c.value(array.reshape(-1).view(np.uint8))


def trailer(crc: int) -> bytes:
    """Return what zarr's crc32c codec appends to a chunk."""
    return crc.to_bytes(TRAILER_BYTES, "little")


def chunk_key(name: str, index: tuple[int, ...]) -> str:
    return "/".join([name, "c", *map(str, index)])


def record_key(number: int) -> str:
    return f"{RECORDS}/{number}.json"


def leg_key(number: int) -> str:
    """Of a part of a long search. A finished store holds none."""
    return f"{RECORDS}/{number}{LEG}"


def fill_value(dtype: DTypeLike) -> float:
    return 255 if np.dtype(dtype) == np.uint8 else np.nan


@dataclass(frozen=True)
class Root:
    """The root's zarr.json, which also holds the metadata of every array."""

    document: dict[str, Any]

    @classmethod
    def read(cls, store: Files) -> "Root | None":
        """Return the root, or None if there is none. Raise `StoreError` if it cannot be used."""
        content = store.read(ROOT)
        if content is None:
            return None
        try:
            root = cls(json.loads(content))
            root._check_origin(store)
            root._check_form()
        except StoreError:
            raise
        except (ValueError, KeyError, TypeError, AttributeError, ArithmeticError, RecursionError):
            raise DamagedRoot(
                f"{store}/{ROOT} is damaged. Run the study again to mend it."
            ) from None
        return root

    def _check_origin(self, store: Files) -> None:
        attributes = self.attributes
        if "creator" not in attributes and {"package_version", "grid"}.issubset(attributes):
            raise XarrayCopy(f"{store} is a Dataset that xarray wrote, with no record of a run.")
        if attributes.get("creator") != CREATOR:
            raise StoreError(f"{store} was not written by concrete-sweep, and is left alone.")
        nodes = (self.document.get("consolidated_metadata") or {}).get("metadata", ())
        if RECORDS not in nodes and not store.exists(f"{RECORDS}/{ROOT}"):
            raise XarrayCopy(f"{store} is a copy that xarray wrote, with no record of a run.")
        if attributes["format_version"] > FORMAT_VERSION:
            raise StoreError(
                f"{store} has format {attributes['format_version']}, from a later "
                "release. Upgrade concrete-sweep."
            )

    def _check_form(self) -> None:
        if not all(name.isidentifier() for name in self.arrays):
            raise ValueError("an array's name is no identifier")
        if len(self.chunking) == 0:
            raise ValueError("there are no chunks")
        if not all(isinstance(self.attributes.get(key, ""), str) for key in _TEXTS):
            raise ValueError("an attribute is not text")

    @property
    def attributes(self) -> dict[str, Any]:
        return self.document["attributes"]

    @property
    def arrays(self) -> dict[str, dict[str, Any]]:
        nodes = self.document["consolidated_metadata"]["metadata"]
        return {name: node for name, node in nodes.items() if node["node_type"] == "array"}

    @property
    def dimensions(self) -> list[str]:
        return list(self.arrays["status"].get("dimension_names") or ())

    @property
    def coordinates(self) -> dict[str, str]:
        """The dimension of each."""
        names = [*self.dimensions, *str(self.attributes.get(CARRIED, "")).split()]
        return {name: self.arrays[name]["dimension_names"][0] for name in names}

    @property
    def variables(self) -> dict[str, str]:
        """The dtype of each, in the study's order."""
        return {
            name: self.arrays[name]["data_type"] for name in self.attributes["variables"].split()
        }

    @property
    def chunking(self) -> Chunking:
        node = self.arrays["status"]
        chunk = node["chunk_grid"]["configuration"]["chunk_shape"]
        return Chunking(tuple(node["shape"]), tuple(chunk))

    def with_attributes(self, **changes: Any) -> "Root":
        return Root(self.document | {"attributes": self.attributes | changes})

    def write(self, store: Files | Permit) -> None:
        """Write and flush the root, which marks ownership and completion."""
        store.write(ROOT, json.dumps(self.document, indent=1).encode(), durable=True)

    def owns(self, key: str) -> bool:
        """Whether a run of this study writes that key, or a draft of it."""
        return is_key(key, "|".join(map(re.escape, self.arrays)))


def is_key(key: str, names: str = r"\w+") -> bool:
    """Whether a run writes that key, or a draft of it, if `names` matches its arrays' names."""
    final = rf"zarr\.json|({names})/(zarr\.json|c(/\d+)*)|{RECORDS}/(zarr|\d+|\d+-leg)\.json"
    return bool(re.fullmatch(rf"({final})({DRAFT_ENDING})?", key))


def is_blank(content: bytes | None) -> bool:
    """Whether a file is empty or all zeros, as a power cut leaves one that was not flushed."""
    return content is not None and not content.strip(b"\0")
