"""Opens a store. Bytes are only ever read as numbers or text: no codec that it names is run."""

import json
import os
import re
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
from sweep.results.variables import VariableParts, as_variable, chunked_array
from sweep.store import layout
from sweep.store.files import Files, Location
from sweep.store.records import Chunks, ChunkState, damage, verified
from sweep.store.vetting import vet_files, vet_metadata

_NUMBERS = ("float64", "float32", "int64", "uint8", "bool")
_RECORD_KEY = re.compile(rf"{layout.RECORDS}/\d+\.json")


def find_store(location: Location, options: Mapping[str, Any] | None) -> tuple[Files, layout.Root]:
    """Return the vetted store and its root, given the store, its folder or a zip of either."""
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
    if given.url.lower().endswith(".toml"):
        raise StoreError(
            f"{given} names a config, and not a results folder. Compute it with `sweep run`, "
            "and give the folder that the run writes."
        )
    raise StoreError(f"there are no results in {given}. Make them with `sweep run`.")


def _coordinate(store: Files, root: layout.Root, name: str) -> np.ndarray:
    crc = json.loads(root.attributes["coordinate_checksums"])[name]
    content = verified(store, layout.chunk_key(name, (0,)), crc)
    dtype, size = root.arrays[name]["data_type"], root.arrays[name]["shape"][0]
    if dtype == "string":
        count = int.from_bytes(content[:4], "little")  # the codec allocates that many strings
        if count == size and count <= len(content):
            return VLenUTF8().decode(content[: -layout.TRAILER_BYTES]).astype(str)
    if dtype not in _NUMBERS:
        raise ValueError(dtype)
    return np.frombuffer(content, np.dtype(dtype).newbyteorder("<"), size)


@dataclass(frozen=True)
class _StoredVariable:
    chunks: Chunks
    name: str
    may_lack_chunks: bool


def _read_chunk(variable: _StoredVariable, number: int) -> np.ndarray:
    chunks, dtype = variable.chunks, variable.chunks.dtypes[variable.name]
    if record := chunks.record(number):
        return chunks.read(variable.name, number, record).copy()
    if not variable.may_lack_chunks:
        raise damage(chunks.store, layout.record_key(number), "missing, or of another study")
    return np.full(chunks.chunking.shape_of(number), layout.fill_value(dtype), dtype)


def _check_listing(chunks: Chunks, sizes: dict[str, int]) -> None:
    """Find a lost or cut file at once. An altered one shows when it is read."""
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


def _lazy_variable(root: layout.Root, variable: _StoredVariable) -> VariableParts:
    name = variable.name
    dtype = variable.chunks.dtypes[name]
    codecs = [codec["name"] for codec in root.arrays[name]["codecs"]]
    if dtype not in _NUMBERS or codecs != ["bytes", "crc32c"]:
        raise ValueError(dtype)
    array = chunked_array(f"{name}-{uuid.uuid4().hex}", root.chunking, dtype, _read_chunk, variable)
    return as_variable(root.dimensions, array, _label(root, name))


def as_dataset(store: Files, root: layout.Root, partial: bool = False) -> xr.Dataset:
    """Return a lazy Dataset over the store. Only the coordinates are read now."""
    try:
        chunks = Chunks.of(store, root)
        may_lack_chunks = partial and not root.attributes["complete"]
        variables = {
            name: _lazy_variable(root, _StoredVariable(chunks, name, may_lack_chunks))
            for name in chunks.dtypes
        }
        coords = {
            name: (dim, _coordinate(store, root, name), _label(root, name))
            for name, dim in root.coordinates.items()
        }
        sizes = dict(zip(root.dimensions, root.chunking.shape, strict=True))
        complete = {"complete": int(root.attributes["complete"])}  # format 1 has a boolean
        attributes = {key: x for key, x in root.attributes.items() if key != layout.CARRIED}
        return xr.Dataset(variables, coords, attributes | stamp(sizes, coords) | complete)
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError):
        raise damage(store, layout.ROOT, "not as it was written") from None


def _open_copy(store: Files) -> xr.Dataset:
    """Open what `to_zarr` wrote. It has no records, so zarr reads it, from vetted metadata."""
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
    """Open the results that `run` wrote, without loading them into memory.

    Only the chunks of data that you use are read, and each is checked against its checksum. Opening
    results never runs code that they name, so they may come from anyone.

    Parameters
    ----------
    location : str or os.PathLike
        The path or URL of a results folder, of the `results.zarr` inside it, or of a zip file of
        either.
    partial : bool, default False
        If true, an unfinished run is accepted. Its missing points are NaN, and have the status 255,
        `not_computed`.
    storage_options : mapping, optional
        The settings that fsspec needs to reach a URL, such as the endpoint and the keys of an S3
        bucket.

    Returns
    -------
    xarray.Dataset
        The outputs, `status` and the flags as dask arrays, with a dimension for each axis. Each
        variable states its unit in the attribute `units`.

    Raises
    ------
    StoreError
        If there are no results, or they are unfinished, damaged or from a later release. A chunk
        that was altered raises this when it is read.
    InputError
        If the URL cannot be used, as when its protocol is not installed.

    Examples
    --------
    >>> import sweep
    >>> inputs = dict(b=300, d=[400, 500], As=1500, fc=30, fy=500)
    >>> _ = sweep.run({"model": "aci318_flexure", "inputs": inputs}, "beams")
    >>> results = sweep.open_results("beams")
    >>> round(float(results["M"].sel(d=500)), 1), results["M"].attrs["units"]
    (338.2, 'kN·m')
    """
    try:
        store, root = find_store(location, storage_options)
    except layout.XarrayCopy:
        return _open_copy(Files.at(location, storage_options))
    if root.attributes.get("complete") != 1 and not partial:
        done = sum(1 for key in store.sizes() if _RECORD_KEY.fullmatch(key))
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
    """What a store holds, once every chunk has been read."""

    tally: status.Tally  # of the sound chunks
    missing: list[int]  # the chunks to compute, damaged ones included
    faults: list[str]


def inspect(store: Files, root: layout.Root) -> Inspection:
    """Read every recorded chunk, and compare its checksum."""
    chunks, sizes = Chunks.of(store, root), store.sizes()
    states = dict.fromkeys(range(len(chunks.chunking)), ChunkState())
    recorded = [number for number in states if layout.record_key(number) in sizes]
    pool = ThreadPoolExecutor(4)
    try:
        states.update(zip(recorded, pool.map(chunks.inspect, recorded), strict=True))
    finally:
        pool.shutdown(cancel_futures=True)
    tallies = [state.tally for state in states.values() if state.tally]
    missing = [number for number, state in states.items() if not state.tally]
    faults = [state.fault for state in states.values() if state.fault]
    if root.attributes.get("complete"):
        lost = [number for number in missing if not states[number].fault]
        faults += [str(damage(store, layout.record_key(number), "missing")) for number in lost]
    return Inspection(status.merged_tallies(tallies), missing, faults)
