"""A store may come from anyone. All that it holds must be of a form that we or xarray write."""

import json
import os
import re
from collections.abc import Mapping
from typing import Any

from sweep.errors import StoreError
from sweep.store.files import Files

_GROUP_KEYS = {"attributes", "zarr_format", "node_type", "consolidated_metadata"}
_ARRAY_KEYS = {
    "attributes",
    "zarr_format",
    "node_type",
    "shape",
    "data_type",
    "chunk_grid",
    "chunk_key_encoding",
    "fill_value",
    "codecs",
    "dimension_names",
    "storage_transformers",
}
_DATA_TYPE = re.compile(r"bool|string|u?int(8|16|32|64)|float(32|64)|fixed_length_utf32")
# The attributes that hold a JSON object, with the keys that it must have.
_JSON_ATTRIBUTES = {
    "search": {"objectives", "over", "designs", "words"},
    "envelope": {"over", "worst", "shown", "usages"},
    "grid": set[str](),
    "axes": set[str](),
}
_CODECS = ("bytes", "crc32c", "vlen-utf8", "zstd", "blosc", "gzip", "transpose")


class _UnknownForm(ValueError):
    """Metadata of an unknown form. The message is its place."""


def _require(holds: object, place: str) -> None:
    if not holds:
        raise _UnknownForm(place)


def _is_flat(value: object) -> bool:
    items = value if isinstance(value, list) else [value]
    return all(isinstance(item, str | int | float | None) for item in items)


def _name_of(value: object) -> object:
    """Return the name of a zarr extension, or None if its settings are not flat."""
    if not isinstance(value, dict):
        return value if isinstance(value, str) else None
    settings = value.get("configuration", {})
    is_plain = value.keys() <= {"name", "configuration"} and isinstance(settings, dict)
    return value.get("name") if is_plain and all(map(_is_flat, settings.values())) else None


def _is_whole_flag(label: Mapping[str, object]) -> bool:
    """Whether the values run from 0 to 255, and each has a meaning and a description."""
    values = label.get("flag_values")
    if not isinstance(values, list) or values[:1] != [0] or values[-1:] != [255]:
        return False
    meanings = str(label.get("flag_meanings")).split()
    descriptions = str(label.get("flag_descriptions")).split("\n")
    return len(values) == len(meanings) == len(descriptions)


def _are_known_codecs(codecs: object) -> bool:
    if not isinstance(codecs, list) or not codecs:
        return False
    return all(_name_of(codec) in _CODECS for codec in codecs)


def _vet_array(node: Mapping[str, Any], name: str) -> None:
    _require(_DATA_TYPE.fullmatch(str(_name_of(node.get("data_type")))), f"{name}/data_type")
    _require(_name_of(node.get("chunk_grid")) == "regular", f"{name}/chunk_grid")
    _require(_name_of(node.get("chunk_key_encoding")) == "default", f"{name}/chunk_key_encoding")
    _require(not node.get("storage_transformers"), f"{name}/storage_transformers")
    label = node.get("attributes", {})
    if "role" in label:
        _require(_is_whole_flag(label), f"{name}/flag_values")
    _require(_are_known_codecs(node.get("codecs")), f"{name}/codecs")
    for key in ("shape", "fill_value", "dimension_names"):
        _require(_is_flat(node.get(key)), f"{name}/{key}")


def _vet_node(node: Any, name: str) -> None:
    _require(isinstance(node, dict) and node.get("zarr_format") == 3, f"{name}/zarr_format")
    kind = node.get("node_type")
    _require(kind in ("array", "group"), f"{name}/node_type")
    if strange_keys := node.keys() - (_ARRAY_KEYS if kind == "array" else _GROUP_KEYS):
        raise _UnknownForm(f"{name}/{next(iter(strange_keys))}")
    _require(isinstance(node.get("attributes", {}), dict), f"{name}/attributes")
    if kind == "array":
        _vet_array(node, name)
    else:
        _vet_group(node, name)


def _vet_group(node: Mapping[str, Any], name: str) -> None:
    """Only the root, whose name is empty, may list members."""
    listing = node.get("consolidated_metadata") or {}
    is_inline = isinstance(listing, dict) and listing.get("kind", "inline") == "inline"
    _require(is_inline and listing.keys() <= {"kind", "must_understand", "metadata"}, name)
    members = listing.get("metadata", {})
    _require(isinstance(members, dict) and not (name and members), f"{name}/consolidated_metadata")
    for member, inner in members.items():
        _require(re.fullmatch(r"[^./\\:][^/\\:]*", member), member)
        _vet_node(inner, member)


def _vet_json_attributes(attributes: Mapping[str, Any]) -> None:
    for key, needed in _JSON_ATTRIBUTES.items():
        try:
            record = json.loads(attributes.get(key, "null"))
        except (ValueError, TypeError):
            raise _UnknownForm(key) from None
        _require(record is None or (isinstance(record, dict) and needed <= record.keys()), key)


def vet_metadata(store: Files, document: Any) -> None:
    """Raise `StoreError` unless every node of the root's document has a known form."""
    try:
        _vet_node(document, "")
        _vet_json_attributes(document.get("attributes", {}))
    except _UnknownForm as place:
        raise StoreError(
            f"{store} was not opened: its metadata has {str(place)[:80]!r} in a form that "
            "concrete-sweep never writes. It is damaged, or it was edited."
        ) from None


def vet_files(store: Files) -> None:
    """Refuse links and devices: a link could bring any file into an export, and a pipe hangs."""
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
