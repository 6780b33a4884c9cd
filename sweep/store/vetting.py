"""A store may come from anyone. All that it holds must be of a form that we or xarray write."""

import json
import os
import re
from collections.abc import Mapping
from typing import Any

from sweep.errors import StoreError
from sweep.store.files import Files

_GROUP_KEYS = {"attributes", "zarr_format", "node_type", "consolidated_metadata"}
_ARRAY_KEYS = {"attributes", "zarr_format", "node_type", "shape", "data_type", "chunk_grid"}
_ARRAY_KEYS |= {"chunk_key_encoding", "fill_value", "codecs", "dimension_names"}
_ARRAY_KEYS |= {"storage_transformers"}
_DATA_TYPE = re.compile(r"bool|string|u?int(8|16|32|64)|float(32|64)|fixed_length_utf32")
_RECORDS = {"search": {"objectives", "over", "designs", "words"}, "grid": set[str]()}
_CODECS = ("bytes", "crc32c", "vlen-utf8", "zstd", "blosc", "gzip", "transpose")


class Unexpected(ValueError):
    """Its text is the place in the metadata."""


def _require(holds: object, place: str) -> None:
    if not holds:
        raise Unexpected(place)


def _is_flat(value: Any) -> bool:
    items = value if isinstance(value, list) else [value]
    return all(isinstance(item, str | int | float | None) for item in items)


def _name_of(value: Any) -> Any:
    """Of an extension: a name, or a name with flat settings. None for anything deeper."""
    if not isinstance(value, dict):
        return value if isinstance(value, str) else None
    settings = value.get("configuration", {})
    is_plain = value.keys() <= {"name", "configuration"} and isinstance(settings, dict)
    return value.get("name") if is_plain and all(map(_is_flat, settings.values())) else None


def _vet_array(node: Mapping[str, Any], name: str) -> None:
    _require(_DATA_TYPE.fullmatch(str(_name_of(node.get("data_type")))), f"{name}/data_type")
    _require(_name_of(node.get("chunk_grid")) == "regular", f"{name}/chunk_grid")
    _require(_name_of(node.get("chunk_key_encoding")) == "default", f"{name}/chunk_key_encoding")
    _require(not node.get("storage_transformers"), f"{name}/storage_transformers")
    label = node.get("attributes", {})
    if "role" in label:
        meanings, lines = str(label.get("flag_meanings")).split(), label.get("flag_descriptions")
        values = label.get("flag_values")
        is_whole = isinstance(values, list) and values[:1] == [0] and values[-1:] == [255]
        lengths = (
            {len(meanings), len(str(lines).split("\n")), len(values or ())} if is_whole else {}
        )
        _require(len(lengths) == 1, f"{name}/flag_values")
    codecs = node.get("codecs")
    is_listed = isinstance(codecs, list) and codecs
    _require(
        is_listed and all(_name_of(codec) in _CODECS for codec in codecs or ()), f"{name}/codecs"
    )
    for key in ("shape", "fill_value", "dimension_names"):
        _require(_is_flat(node.get(key)), f"{name}/{key}")


def _vet_node(node: Any, name: str) -> None:
    _require(isinstance(node, dict) and node.get("zarr_format") == 3, f"{name}/zarr_format")
    kind = node.get("node_type")
    _require(kind in ("array", "group"), f"{name}/node_type")
    for key in node.keys() - (_ARRAY_KEYS if kind == "array" else _GROUP_KEYS):
        raise Unexpected(f"{name}/{key}")
    _require(isinstance(node.get("attributes", {}), dict), f"{name}/attributes")
    if kind == "array":
        return _vet_array(node, name)
    listing = node.get("consolidated_metadata") or {}
    is_inline = isinstance(listing, dict) and listing.get("kind", "inline") == "inline"
    _require(is_inline and listing.keys() <= {"kind", "must_understand", "metadata"}, name)
    members = listing.get("metadata", {})
    _require(isinstance(members, dict) and not (name and members), f"{name}/consolidated_metadata")
    for member, inner in members.items():
        _require(re.fullmatch(r"[^./\\:][^/\\:]*", member), member)
        _vet_node(inner, member)


def _vet_records(attributes: Mapping[str, Any]) -> None:
    for key, needed in _RECORDS.items():
        try:
            record = json.loads(attributes.get(key, "null"))
        except (ValueError, TypeError):
            raise Unexpected(key) from None
        _require(record is None or (isinstance(record, dict) and needed <= record.keys()), key)


def vet_metadata(store: Files, document: Any) -> None:
    try:
        _vet_node(document, "")
        _vet_records(document.get("attributes", {}))
    except Unexpected as place:
        raise StoreError(
            f"{store} was not opened: its metadata has {str(place)[:80]!r} in a form that "
            "concrete-sweep never writes. It is damaged, or it was edited."
        ) from None


def vet_files(store: Files) -> None:
    """A link could bring any file of this machine into an export, and a pipe would never end."""
    folders = [store.url] if store.is_local else []
    for folder in folders:
        with os.scandir(folder) as entries:
            for entry in entries:
                if entry.is_dir(follow_symlinks=False):
                    folders.append(entry.path)
                elif not entry.is_file(follow_symlinks=False):
                    raise StoreError(
                        f"{entry.path} is a link or a device, and a store is read only from its "
                        "own files. If you trust it, copy it with its links followed (cp -rL)."
                    )
