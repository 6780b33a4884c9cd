"""The keys of a store, and the bytes of a chunk. Released stores depend on all of it."""

import json
import re
from dataclasses import dataclass
from typing import Any

import google_crc32c
import numpy as np

from sweep.errors import StoreError
from sweep.grid.chunks import Chunking
from sweep.store.files import DRAFT_ENDING, Files
from sweep.store.permit import Permit

FORMAT_VERSION = 2
STORE, ROOT, RECORDS = "results.zarr", "zarr.json", "progress"
LEG = "-leg.json"
CREATOR = "concrete-sweep"
_TEXTS = ("title", "source", "notes", "remarks", "package_version", "config", "inputs", "models")


def checksum(data: bytes | np.ndarray) -> int:
    array = np.frombuffer(data, np.uint8) if isinstance(data, bytes) else data
    return google_crc32c.value(array.reshape(-1).view(np.uint8))


def trailer(crc: int) -> bytes:
    """What zarr's crc32c codec appends to a chunk."""
    return crc.to_bytes(4, "little")


def chunk_key(name: str, index: tuple[int, ...]) -> str:
    return "/".join([name, "c", *map(str, index)])


def record_key(number: int) -> str:
    return f"{RECORDS}/{number}.json"


def leg_key(number: int) -> str:
    """Of a part of a long search. A finished store holds none."""
    return f"{RECORDS}/{number}{LEG}"


def fill_value(dtype: Any) -> float:
    return 255 if np.dtype(dtype) == np.uint8 else np.nan


@dataclass(frozen=True)
class Root:
    """The root's zarr.json, which also holds the metadata of every array."""

    document: dict[str, Any]

    @classmethod
    def read(cls, store: Files) -> "Root | None":
        content = store.read(ROOT)
        if content is None:
            return None
        try:
            root = cls(json.loads(content))
            if "creator" not in root.attributes and {"package_version", "grid"} <= {
                *root.attributes
            }:
                raise Copy(f"{store} is a Dataset that xarray wrote, with no record of a run.")
            if root.attributes.get("creator") != CREATOR:
                raise StoreError(f"{store} was not written by concrete-sweep, and is left alone.")
            nodes = (root.document.get("consolidated_metadata") or {}).get("metadata", ())
            if RECORDS not in nodes and not store.exists(f"{RECORDS}/{ROOT}"):
                raise Copy(f"{store} is a copy that xarray wrote, with no record of a run.")
            if root.attributes["format_version"] > FORMAT_VERSION:
                raise StoreError(
                    f"{store} has format {root.attributes['format_version']}, from a later "
                    "release. Upgrade concrete-sweep."
                )
            if not all(name.isidentifier() for name in root.arrays) or not len(root.chunking):
                raise ValueError
            texts = {key: root.attributes.get(key, "") for key in _TEXTS}
            if not all(isinstance(text, str) for text in texts.values()):
                raise ValueError
        except StoreError:
            raise
        except (ValueError, KeyError, TypeError, AttributeError, ArithmeticError, RecursionError):
            raise DamagedRoot(
                f"{store}/{ROOT} is damaged. Run the study again to mend it."
            ) from None
        return root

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
        """It marks ownership and completion, so it is flushed."""
        store.write(ROOT, json.dumps(self.document, indent=1).encode(), durable=True)

    def owns(self, key: str) -> bool:
        """Whether a run of this study writes that key, or a draft of it."""
        return is_key(key, "|".join(map(re.escape, self.arrays)))


def is_key(key: str, names: str = r"\w+") -> bool:
    """Of a store whose arrays' names match that pattern."""
    final = rf"zarr\.json|({names})/(zarr\.json|c(/\d+)*)|{RECORDS}/(zarr|\d+|\d+-leg)\.json"
    return bool(re.fullmatch(rf"({final})({DRAFT_ENDING})?", key))


def is_blank(content: bytes | None) -> bool:
    """As a power cut leaves a file that was not flushed."""
    return content is not None and not content.strip(b"\0")


class DamagedRoot(StoreError):
    pass


class Copy(StoreError):
    """`to_zarr` keeps a store's attributes, and leaves out its records."""
