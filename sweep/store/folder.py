"""Decides whether a folder may be used, and removes nothing that a run did not write."""

import contextlib
import json
import math
import os
import re
import shutil
from collections.abc import Sequence
from pathlib import Path

from sweep.common import saving
from sweep.errors import InputError, StoreError, listed
from sweep.store import layout, permit
from sweep.store.blueprint import Blueprint
from sweep.store.files import DRAFT, DRAFT_ENDING, Files
from sweep.store.locking import LOCK
from sweep.store.records import Chunks

# Lists the charts and the report that runs wrote beside the store.
MANIFEST = ".sweep-files.json"
_RESERVED_ON_WINDOWS = re.compile(r"(?i)con|prn|aux|nul|com\d|lpt\d")
# The keys of a config that change no stored number.
_PRESENTATION_KEYS = ("title", "description", "chart", "export", "reliability")
_PRODUCT = re.compile(r"[^/\\]+\.(png|svg|pdf|html|csv|xlsx|nc|md|tex)")
_RECORDS_TRIED = 64
_DISK_BLOCK_BYTES = 4096
_FIRST_DRAFT = re.compile(rf"zarr\.json{DRAFT_ENDING}")


def our_files(folder: Files) -> list[str]:
    """Return the names of the charts, exports and report that earlier runs wrote here."""
    try:
        names = list(json.loads(folder.read(MANIFEST) or b"[]"))
    except (ValueError, TypeError):
        return []
    return [name for name in names if _PRODUCT.fullmatch(str(name))]


def replace_our_files(folder: Files, names: Sequence[str]) -> None:
    """Remove the old charts and report, and claim the new ones before they are written."""
    folder.remove(our_files(folder))
    folder.write(MANIFEST, json.dumps(names).encode(), durable=True)


def _has_records_of(store: Files, blueprint: Blueprint) -> bool:
    chunks = Chunks(store, blueprint.chunking, blueprint.dtypes, blueprint.fingerprint)
    return any(
        chunks.record(number) for number in range(min(len(blueprint.chunking), _RECORDS_TRIED))
    )


def _is_emptied(store: Files, sizes: dict[str, int]) -> bool:
    """Whether a power cut emptied the root of a store of ours."""
    ours = layout.is_blank(store.read(layout.ROOT)) and f"{layout.RECORDS}/{layout.ROOT}" in sizes
    return ours and all(map(layout.is_key, sizes))


def _root_if_sound(store: Files) -> layout.Root | None:
    try:
        return layout.Root.read(store)
    except layout.DamagedRoot:
        return None


def _refuse_foreign_files(folder: Files, products: Sequence[str]) -> None:
    """Raise if a file that this run would write is there, and no run wrote it."""
    # An emptied list still shows that a run claimed files here.
    ours = products if layout.is_blank(folder.read(MANIFEST)) else our_files(folder)
    unclaimed = [name for name in products if name not in ours and folder.exists(name)]
    if foreign := [name for name in unclaimed if not layout.is_blank(folder.read(name))]:
        raise StoreError(
            f"{folder} holds {listed(foreign)}, which no run wrote there. Move it, or choose "
            "another folder."
        )


def _must_replace_rootless(store: Files, blueprint: Blueprint, overwrite: bool) -> bool:
    """As `must_replace`, for a store whose root is missing or damaged."""
    sizes = {key: size for key, size in store.sizes().items() if not key.startswith(permit.PREFIX)}
    if all(not size or _FIRST_DRAFT.fullmatch(key) for key, size in sizes.items()):
        return bool(sizes)
    if _has_records_of(store, blueprint):
        return False
    is_emptied = _is_emptied(store, sizes)
    if is_emptied and overwrite:
        return True
    cure = "Replace them with --overwrite" if is_emptied else "It is left alone: remove it yourself"
    raise StoreError(
        f"{store} holds files that are not this study's, and no record of which study wrote them. "
        f"{cure}, or choose another folder."
    )


def must_replace(
    folder: Files, blueprint: Blueprint, products: Sequence[str], overwrite: bool
) -> bool:
    """Whether what the store holds is to be removed. Raises if the folder cannot be used."""
    store = folder / layout.STORE
    if folder.is_local and (Path(folder.url).is_file() or Path(store.url).is_file()):
        raise InputError(f"{folder} cannot hold results: a file is in the way. Choose a folder.")
    _refuse_foreign_files(folder, products)
    root = _root_if_sound(store)
    if root is None:
        return _must_replace_rootless(store, blueprint, overwrite)
    if root.attributes.get("fingerprint") != blueprint.fingerprint and not overwrite:
        raise StoreError(
            f"{folder} holds another study: {_difference(root, blueprint)}. Choose another folder "
            "with --out, or replace it with --overwrite."
        )
    return overwrite


def _differing_keys(old: object, new: object, place: str) -> list[str]:
    """Return where two configs differ, down to the second level, as in `inputs.b`."""
    if old == new:
        return []
    if not (isinstance(old, dict) and isinstance(new, dict)) or place.count(".") == 1:
        return [place]
    keys = [key for key in {**old, **new} if place or key not in _PRESENTATION_KEYS]
    return [
        found
        for key in keys
        for found in _differing_keys(old.get(key), new.get(key), f"{place}.{key}".lstrip("."))
    ]


def _difference(root: layout.Root, blueprint: Blueprint) -> str:
    with contextlib.suppress(ValueError, KeyError, AttributeError):
        old = json.loads(root.attributes["config"])
        new = json.loads(blueprint.attributes["config"])
        if keys := _differing_keys(old, new, ""):
            return f"the config differs in {listed((f'`{key}`' for key in keys), 6)}"
        if list(old["inputs"]) != list(new["inputs"]):
            return "the config differs in the order of `inputs`"
    return "the config is the same, but the code of the model or the engine has changed"


def remove_study(store: Files) -> None:
    """Remove the records first, so that an honest, unfinished store is left if this is cut off."""
    root = _root_if_sound(store)
    if root:
        root.with_attributes(complete=0).write(store)
    owns = root.owns if root else layout.is_key
    keys = [key for key in store.sizes() if owns(key) and key != layout.ROOT]
    records = [key for key in keys if key.startswith(f"{layout.RECORDS}/")]
    others = [key for key in keys if not key.startswith(f"{layout.RECORDS}/")]
    store.remove(records + others)


def remove_drafts(store: Files, root: layout.Root) -> None:
    """And the legs of searches, whose chunks are now written."""
    endings = (DRAFT, layout.LEG)
    store.remove(key for key in store.sizes() if key.endswith(endings) and root.owns(key))


def size_on_disk(blueprint: Blueprint) -> int:
    """Estimate the bytes of the finished store, allowing a disk block more for each file."""
    chunking = blueprint.chunking
    files_per_chunk = len(blueprint.dtypes) + 1  # with its record
    values = math.prod(chunking.chunk) * blueprint.bytes_per_point
    coordinates = 8 * sum(chunking.shape)
    return len(chunking) * (values + _DISK_BLOCK_BYTES * files_per_chunk) + coordinates


def in_bytes(size: float) -> str:
    """Return a size such as "1.5 GB". One that would round to 1000 takes the next unit."""
    power = min(int(math.log10(max(size, 1) * 1.0005)) // 3, 4)
    return f"{size / 1000**power:.3g} {('B', 'kB', 'MB', 'GB', 'TB')[power]}"


def check_space(folder: Files, blueprint: Blueprint) -> None:
    """Raise if the results would not fit the disk, counting the room of those they replace."""
    if not folder.is_local:
        return
    path = Path(folder.url)
    existing = next(place for place in (path, *path.parents) if place.exists())
    free = shutil.disk_usage(existing).free
    needed = size_on_disk(blueprint)
    if needed > free and needed - sum((folder / layout.STORE).sizes().values()) > free:
        raise InputError(
            f"the results need {in_bytes(needed)}, and the disk of {folder} has {in_bytes(free)} "
            'free. Store fewer `outputs`, set storage.dtype = "float32", or reduce the study '
            "through sweep.dataset."
        )


def check_names(folder: Files, blueprint: Blueprint) -> None:
    """Raise if this disk cannot hold a folder for each variable. Call this with the lock held.

    Windows and macOS would keep V and v in one. The lock's file shows whether case is ignored.
    """
    names = [*blueprint.dimensions, *blueprint.dtypes, layout.RECORDS]
    if saving.ON_WINDOWS and (devices := list(filter(_RESERVED_ON_WINDOWS.fullmatch, names))):
        raise InputError(f"Windows allows no file called {devices[0]}. Rename that variable.")
    folded = [name.casefold() for name in names]
    twins = [name for name in names if folded.count(name.casefold()) > 1]
    if twins and folder.is_local and os.path.exists(f"{folder}/{LOCK.upper()}"):
        raise InputError(
            f"this disk cannot tell {listed(twins)} apart, since it ignores upper and lower case. "
            "Rename one of them."
        )
