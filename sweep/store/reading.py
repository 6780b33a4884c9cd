"""Opens a store. Bytes are only ever read as numbers or text: no codec that it names is run."""

import json
import os
import uuid
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr
from numcodecs import VLenUTF8

from sweep.common import size_caps
from sweep.errors import InputError, StoreError
from sweep.results import status
from sweep.results.label_stamps import signature, stamp
from sweep.results.variables import as_variable, chunked_array
from sweep.store import layout
from sweep.store.files import Files, Location
from sweep.store.records import Chunks, damage, verified
from sweep.store.vetting import vet_files, vet_metadata

_NUMBERS = ("float64", "float32", "int64", "uint8", "bool")


def find_store(location: Location, options: Mapping[str, Any] | None) -> tuple[Files, layout.Root]:
    given = Files.at(location, options)
    for store in (given / layout.STORE, given):
        if store is not given and store.is_local and os.path.islink(store.url):
            raise StoreError(
                f"{store} is a link. If you trust it, open the store that it leads to."
            )
        if store.exists(layout.ROOT):
            vet_files(store)
        if root := layout.Root.read(store):
            vet_metadata(store, root.document)
            size_caps.enforce(len(root.chunking), size_caps.CHUNKS, "chunks in the store")
            return store, root
    if given.is_local and given.url.lower().endswith(".zip") and os.path.isfile(given.url):
        return find_store(f"zip://::{given.url}", options)
    if "::" in given.url:  # an archive may hold the results folder, or its content
        roots = [key for key in given.sizes() if key.endswith(f"{layout.STORE}/{layout.ROOT}")]
        if len(roots) == 1:
            return find_store((given / roots[0].removesuffix(f"/{layout.ROOT}")).url, options)
    raise StoreError(f"there are no results in {given}. Make them with `sweep run`.")


def _coordinate(store: Files, root: layout.Root, name: str) -> np.ndarray:
    crc = json.loads(root.attributes["coordinate_checksums"])[name]
    content = verified(store, layout.chunk_key(name, (0,)), crc)
    dtype, size = root.arrays[name]["data_type"], root.arrays[name]["shape"][0]
    if dtype == "string" and int.from_bytes(content[:4], "little") == size <= len(content):
        return VLenUTF8().decode(content[:-4]).astype(str)
    if dtype not in _NUMBERS:
        raise ValueError(dtype)
    return np.frombuffer(content, np.dtype(dtype).newbyteorder("<"), size)


@dataclass(frozen=True)
class _Variable:
    chunks: Chunks
    name: str
    partial: bool


def _read(variable: _Variable, number: int) -> np.ndarray:
    chunks, dtype = variable.chunks, variable.chunks.dtypes[variable.name]
    if record := chunks.record(number):
        return chunks.read(variable.name, number, record).copy()
    if not variable.partial:
        raise damage(chunks.store, layout.record_key(number), "missing, or of another study")
    return np.full(chunks.chunking.shape_of(number), layout.fill_value(dtype), dtype)


def _check_listing(chunks: Chunks, sizes: dict[str, int]) -> None:
    """Finds a lost or cut file at once. An altered one shows when it is read."""
    for number in range(len(chunks.chunking)):
        if layout.record_key(number) not in sizes:
            raise damage(chunks.store, layout.record_key(number), "missing")
        for name in chunks.dtypes:
            size = sizes.get(chunks.key(name, number))
            if size != chunks.size(name):
                fault = "missing" if size is None else "truncated or altered"
                raise damage(chunks.store, chunks.key(name, number), fault)


def _label(root: layout.Root, name: str) -> dict[str, Any]:
    label = root.arrays[name]["attributes"]
    return label | signature(name, label)


def as_dataset(store: Files, root: layout.Root, partial: bool = False) -> xr.Dataset:
    try:
        chunks, variables = Chunks.of(store, root), {}
        for name, dtype in chunks.dtypes.items():
            codecs = [codec["name"] for codec in root.arrays[name]["codecs"]]
            if dtype not in _NUMBERS or codecs != ["bytes", "crc32c"]:
                raise ValueError(dtype)
            variable = _Variable(chunks, name, partial and not root.attributes["complete"])
            array = chunked_array(
                f"{name}-{uuid.uuid4().hex}", root.chunking, dtype, _read, variable
            )
            variables[name] = as_variable(root.dimensions, array, _label(root, name))
        coords = {
            name: (name, _coordinate(store, root, name), _label(root, name))
            for name in root.dimensions
        }
        sizes = dict(zip(root.dimensions, root.chunking.shape, strict=True))
        complete = {"complete": int(root.attributes["complete"])}  # format 1 has a boolean
        return xr.Dataset(variables, coords, root.attributes | stamp(sizes) | complete)
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError):
        raise damage(store, layout.ROOT, "not as it was written") from None


def _open_copy(store: Files) -> xr.Dataset:
    """It has no records to be checked by. zarr reads it, but sees only metadata that is vetted."""
    store = store / layout.STORE if store.exists(f"{layout.STORE}/{layout.ROOT}") else store
    document = json.loads(store.read(layout.ROOT) or b"")
    vet_metadata(store, document)
    if not document.get("consolidated_metadata"):
        raise StoreError(f"{store} is a copy that xarray wrote. Open it with xarray.open_zarr.")
    options = None if store.is_local else dict(store.options)
    try:
        return xr.open_zarr(store.url, consolidated=True, zarr_format=3, storage_options=options)
    except (ValueError, KeyError, TypeError) as error:
        raise StoreError(f"{store} is a damaged copy: {error}.") from None


def open_results(
    location: Location, *, partial: bool = False, storage_options: Mapping[str, Any] | None = None
) -> xr.Dataset:
    """Open a results folder, or its store, lazily. Each chunk is checked as it is read.

    An unfinished store is refused unless `partial`; its missing points are then `not_computed`.
    """
    try:
        store, root = find_store(location, storage_options)
    except layout.Copy:
        return _open_copy(Files.at(location, storage_options))
    if root.attributes.get("complete") != 1 and not partial:
        done = sum(key.startswith(layout.RECORDS) and key[-6].isdigit() for key in store.sizes())
        raise StoreError(
            f"{store} is unfinished: {done} of {len(root.chunking)} chunks are done. Run the study "
            "again to finish it, or ask for partial data (--partial, or partial=True)."
        )
    dataset = as_dataset(store, root, partial)
    if root.attributes["complete"]:
        _check_listing(Chunks.of(store, root), store.sizes())
    return dataset


@dataclass(frozen=True)
class Inspection:
    tally: status.Tally
    missing: list[int]  # the chunks to compute, damaged ones included
    faults: list[str]


def inspect(store: Files, root: layout.Root) -> Inspection:
    """Reads every recorded chunk, and compares its checksum."""
    chunks, sizes = Chunks.of(store, root), store.sizes()
    numbers = range(len(chunks.chunking))
    recorded = [number for number in numbers if layout.record_key(number) in sizes]
    pool = ThreadPoolExecutor(4)
    try:
        found = dict(zip(recorded, pool.map(chunks.inspect, recorded), strict=True))
    finally:
        pool.shutdown(cancel_futures=True)
    sound = {number: counts for number, (counts, _) in found.items() if counts}
    missing = [number for number in numbers if number not in sound]
    faults = [fault for _, fault in found.values() if fault]
    if root.attributes.get("complete"):
        lost = [number for number in missing if not found.get(number, (None, None))[1]]
        faults += [str(damage(store, layout.record_key(number), "missing")) for number in lost]
    return Inspection(status.merged_tallies(sound.values()), missing, faults)
