"""Lays out a study's store. zarr itself writes the metadata and the coordinates."""

import json
import warnings

import numpy as np
import zarr
from zarr.abc.buffer import Buffer
from zarr.codecs import Crc32cCodec
from zarr.storage import MemoryStore

from sweep.store import layout
from sweep.store.blueprint import Blueprint
from sweep.store.files import Files


def _add_variable(group: zarr.Group, name: str, blueprint: Blueprint) -> None:
    group.create_array(
        name,
        dtype=blueprint.dtypes[name],
        fill_value=layout.fill_value(blueprint.dtypes[name]),
        shape=blueprint.chunking.shape,
        chunks=blueprint.chunking.chunk,
        dimension_names=list(blueprint.dimensions),
        attributes=blueprint.labels[name],
        compressors=[Crc32cCodec()],
    )


def _add_coordinate(group: zarr.Group, name: str, blueprint: Blueprint) -> None:
    values = blueprint.coordinate(name)
    array = group.create_array(
        name,
        dtype=str if values.dtype.kind == "U" else values.dtype,
        shape=values.shape,
        chunks=values.shape,
        dimension_names=[blueprint.coordinates[name]],
        attributes=blueprint.labels[name],
        compressors=[Crc32cCodec()],
        config={"write_empty_chunks": True},
    )
    array[:] = values


def skeleton(blueprint: Blueprint) -> tuple[layout.Root, dict[str, np.ndarray]]:
    """Return the root, and the bytes of every other file that is not a chunk of results."""
    files: dict[str, Buffer] = {}
    memory = MemoryStore(files)
    group = zarr.create_group(memory, zarr_format=3)
    group.create_group(layout.RECORDS)
    for name in blueprint.dtypes:
        _add_variable(group, name, blueprint)
    for name in blueprint.coordinates:
        _add_coordinate(group, name, blueprint)
    warnings.filterwarnings("ignore", "Consolidated metadata is currently not part")
    zarr.consolidate_metadata(memory)
    content = {key: buffer.as_numpy_array() for key, buffer in files.items()}
    checksums = {
        name: layout.checksum(content[layout.chunk_key(name, (0,))][: -layout.TRAILER_BYTES])
        for name in blueprint.coordinates
    }
    carried = [name for name in blueprint.coordinates if name not in blueprint.dimensions]
    root = layout.Root(json.loads(content.pop(layout.ROOT).tobytes())).with_attributes(
        **blueprint.attributes,
        creator=layout.CREATOR,
        format_version=layout.FORMAT_VERSION,
        fingerprint=blueprint.fingerprint,
        variables=" ".join(blueprint.dtypes),
        coordinate_checksums=json.dumps(checksums),
        complete=0,
        **({layout.CARRIED: " ".join(carried)} if carried else {}),
    )
    return root, content


def lay_out(store: Files, blueprint: Blueprint) -> layout.Root:
    """Write the skeleton, root first: it says whose the store is, and that it is unfinished."""
    root, files = skeleton(blueprint)
    root.write(store)
    for key, content in files.items():
        store.write(key, content.data)
    return root
