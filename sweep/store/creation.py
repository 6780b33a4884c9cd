"""Lays out a study's store. zarr itself writes the metadata and the coordinates."""

import json
import warnings
from typing import Any

import numpy as np
import zarr
from zarr.codecs import Crc32cCodec
from zarr.storage import MemoryStore

from sweep.store import layout
from sweep.store.blueprint import Blueprint
from sweep.store.files import Files


def _add_array(group: zarr.Group, name: str, label: dict[str, Any], **form: Any) -> Any:
    return group.create_array(
        name,
        attributes=label,
        compressors=[Crc32cCodec()],
        config={"write_empty_chunks": True},
        **form,
    )


def skeleton(blueprint: Blueprint) -> tuple[layout.Root, dict[str, np.ndarray]]:
    """The root, and the bytes of every other file that is not a chunk of results."""
    files: dict[str, Any] = {}
    memory = MemoryStore(files)
    group = zarr.create_group(memory, zarr_format=3)
    group.create_group(layout.RECORDS)
    for name, dtype in blueprint.dtypes.items():
        grid = {"shape": blueprint.chunking.shape, "chunks": blueprint.chunking.chunk}
        form = {"dtype": dtype, "fill_value": layout.fill_value(dtype), **grid}
        _add_array(
            group, name, blueprint.labels[name], dimension_names=list(blueprint.dimensions), **form
        )
    for name in blueprint.dimensions:
        values = blueprint.coordinate(name)
        kind = str if values.dtype.kind == "U" else values.dtype
        form = {"dtype": kind, "shape": values.shape, "chunks": values.shape}
        _add_array(group, name, blueprint.labels[name], dimension_names=[name], **form)[:] = values
    warnings.filterwarnings("ignore", "Consolidated metadata is currently not part")
    zarr.consolidate_metadata(memory)
    content = {key: buffer.as_numpy_array() for key, buffer in files.items()}
    checksums = {
        name: layout.checksum(content[layout.chunk_key(name, (0,))][:-4])
        for name in blueprint.dimensions
    }
    root = layout.Root(json.loads(content.pop(layout.ROOT).tobytes())).with_attributes(
        **blueprint.attributes,
        creator=layout.CREATOR,
        format_version=layout.FORMAT_VERSION,
        fingerprint=blueprint.fingerprint,
        variables=" ".join(blueprint.dtypes),
        coordinate_checksums=json.dumps(checksums),
        complete=0,
    )
    return root, content


def lay_out(store: Files, blueprint: Blueprint) -> layout.Root:
    """The root goes first: from then on the store says whose it is, and that it is unfinished."""
    root, files = skeleton(blueprint)
    root.write(store)
    for key, content in files.items():
        store.write(key, content.data)
    return root
