"""Decides whether a folder may be used, and removes nothing that a run did not write."""

import contextlib
import json
import math
import os
import re
import shutil
from collections.abc import Sequence
from pathlib import Path
from typing import Any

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
_OF_NO_NUMBER = ("title", "description", "chart", "export", "reliability")
_FIRST_DRAFT = re.compile(rf"zarr\.json{DRAFT_ENDING}")


def our_files(folder: Files) -> list[str]:
    try:
        names = list(json.loads(folder.read(MANIFEST) or b"[]"))
    except (ValueError, TypeError):
        return []
    return [it for it in names if re.fullmatch(r"[^/\\]+\.(png|svg|pdf|html|csv|xlsx|nc)", str(it))]


def replace_our_files(folder: Files, names: Sequence[str]) -> None:
    """Remove the old charts and report, and claim the new ones before they are written."""
    folder.remove(our_files(folder))
    folder.write(MANIFEST, json.dumps(names).encode(), durable=True)


def _study_of_damaged(store: Files, blueprint: Blueprint) -> bool:
    chunks = Chunks(store, blueprint.chunking, blueprint.dtypes, blueprint.fingerprint)
    return any(chunks.record(number) for number in range(min(len(blueprint.chunking), 64)))


def _emptied_store(store: Files, sizes: dict[str, int]) -> bool:
    """Whether a power cut emptied the root of a store of ours."""
    ours = layout.is_blank(store.read(layout.ROOT)) and f"{layout.RECORDS}/{layout.ROOT}" in sizes
    return ours and all(map(layout.is_key, sizes))


def must_replace(
    folder: Files, blueprint: Blueprint, products: Sequence[str], overwrite: bool
) -> bool:
    """Whether what the store holds is to be removed. Raises if the folder cannot be used."""
    store = folder / layout.STORE
    if folder.is_local and (Path(folder.url).is_file() or Path(store.url).is_file()):
        raise InputError(f"{folder} cannot hold results: a file is in the way. Choose a folder.")
    # An emptied list still shows that a run claimed files here.
    ours = products if layout.is_blank(folder.read(MANIFEST)) else our_files(folder)
    there = [name for name in products if name not in ours and folder.exists(name)]
    if foreign := [name for name in there if not layout.is_blank(folder.read(name))]:
        raise StoreError(
            f"{folder} holds {listed(foreign)}, which no run wrote there. Move it, or choose "
            "another folder."
        )
    try:
        root = layout.Root.read(store)
    except layout.DamagedRoot:
        root = None
    if root is None:
        sizes = {key: it for key, it in store.sizes().items() if not key.startswith(permit.PREFIX)}
        if all(not size or _FIRST_DRAFT.fullmatch(key) for key, size in sizes.items()):
            return bool(sizes)
        if _study_of_damaged(store, blueprint):
            return False
        if emptied := _emptied_store(store, sizes):
            if overwrite:
                return True
        raise StoreError(
            f"{store} holds files that are not this study's, and no record of whose they are. "
            + (
                "Replace them with --overwrite"
                if emptied
                else "It is left alone: remove it yourself"
            )
            + ", or choose another folder."
        )
    if root.attributes.get("fingerprint") != blueprint.fingerprint and not overwrite:
        raise StoreError(
            f"{folder} holds another study: {_difference(root, blueprint)}. Choose another folder "
            "with --out, or replace it with --overwrite."
        )
    return overwrite


def _differing_keys(old: Any, new: Any, place: str) -> list[str]:
    if old == new:
        return []
    if not (isinstance(old, dict) and isinstance(new, dict)) or place.count(".") == 1:
        return [place]
    keys = [key for key in {**old, **new} if place or key not in _OF_NO_NUMBER]
    return [
        found
        for key in keys
        for found in _differing_keys(old.get(key), new.get(key), f"{place}.{key}".lstrip("."))
    ]


def _difference(root: layout.Root, blueprint: Blueprint) -> str:
    with contextlib.suppress(ValueError, KeyError, AttributeError):
        old, new = (json.loads(each["config"]) for each in (root.attributes, blueprint.attributes))
        if keys := _differing_keys(old, new, ""):
            return f"the config differs in {listed((f'`{key}`' for key in keys), 6)}"
        if list(old["inputs"]) != list(new["inputs"]):
            return "the config differs in the order of `inputs`"
    return "the config is the same, but the code of the model or the engine has changed"


def remove_study(store: Files) -> None:
    """In an order that leaves an honest, unfinished store wherever it is cut off."""
    try:
        root = layout.Root.read(store)
    except layout.DamagedRoot:
        root = None
    if root:
        root.with_attributes(complete=0).write(store)
    owns = root.owns if root else layout.is_key
    keys = [key for key in store.sizes() if owns(key) and key != layout.ROOT]
    store.remove(sorted(keys, key=lambda key: not key.startswith(f"{layout.RECORDS}/")))


def remove_drafts(store: Files, root: layout.Root) -> None:
    """And the legs of searches, whose chunks are now written."""
    endings = (DRAFT, layout.LEG)
    store.remove(key for key in store.sizes() if key.endswith(endings) and root.owns(key))


def size_on_disk(blueprint: Blueprint) -> int:
    chunking = blueprint.chunking
    chunk = math.prod(chunking.chunk) * blueprint.bytes_per_point + 4096 * (
        len(blueprint.dtypes) + 1
    )
    return len(chunking) * chunk + 8 * sum(blueprint.chunking.shape)


def in_bytes(size: float) -> str:
    power = min(int(math.log10(max(size, 1) * 1.0005)) // 3, 4)
    return f"{size / 1000**power:.3g} {('B', 'kB', 'MB', 'GB', 'TB')[power]}"


def check_space(folder: Files, blueprint: Blueprint) -> None:
    if not folder.is_local:
        return
    existing = next(it for it in (Path(folder.url), *Path(folder.url).parents) if it.exists())
    free = shutil.disk_usage(existing).free
    needed = size_on_disk(blueprint)
    if needed > free and needed - sum((folder / layout.STORE).sizes().values()) > free:
        raise InputError(
            f"the results need {in_bytes(needed)}, and the disk of {folder} has {in_bytes(free)} "
            'free. Store fewer `outputs`, set storage.dtype = "float32", or reduce the study '
            "through sweep.dataset."
        )


def check_names(folder: Files, blueprint: Blueprint) -> None:
    """Windows and macOS would keep V and v in one file. Call this with the lock held."""
    names = [*blueprint.dimensions, *blueprint.dtypes, layout.RECORDS]
    if saving.ON_WINDOWS and (devices := list(filter(_RESERVED_ON_WINDOWS.fullmatch, names))):
        raise InputError(f"Windows allows no file called {devices[0]}. Rename that variable.")
    folded = [name.casefold() for name in names]
    twins = [name for name in names if folded.count(name.casefold()) > 1]
    if twins and folder.is_local and os.path.exists(f"{folder}/{LOCK.upper()}"):
        raise InputError(f"this disk cannot tell {listed(twins)} apart. Rename one of them.")
