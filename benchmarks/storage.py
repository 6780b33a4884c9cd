"""`sweep run` on 1e8 points with two outputs, against other ways to fill the same store."""

import shutil
import tempfile
from pathlib import Path

import dask
import numpy as np
import xarray as xr
import zarr
from zarr.codecs import Crc32cCodec

import sweep
from benchmarks import baselines
from benchmarks.measuring import agree, race, report, span

WORK, CORES = "`sweep run`, 1e8 points, two outputs, two cores", 2
FIXED = dict(b=300, d_prime=50)
AXES = dict(
    fy=[400, 450, 500, 550],
    fc=span(20, 60, 25),
    As_prime=span(100, 2000, 20),
    d=span(300, 900, 100),
    As=span(200, 6000, 500),
)
CONFIG = {"model": "aci318_flexure", "outputs": ["M", "c"], "inputs": FIXED | AXES}


def judged(*axes):
    inputs = FIXED | dict(zip(AXES, axes, strict=True))
    M, c = baselines.aci_numpy(**inputs)
    limit = baselines.aci_limit(c, *(inputs[name] for name in ("b", "d", "As", "fc", "fy")))
    return M, c, baselines.aci_status(M, **inputs), limit


def main(scratch):
    first = sweep.run(CONFIG, scratch / "first")
    chunks = dict(zip(first["M"].dims, first["M"].data.chunksize, strict=True))
    ready = {name: first[name].values for name in ("M", "c", "status", "code_limit")}
    codec = {"compressors": [Crc32cCodec()]}
    numbers = iter(range(1000))

    def fresh():
        return scratch / f"round{next(numbers)}"

    def zarr_alone():
        group = zarr.create_group(fresh())
        with zarr.config.set({"threading.max_workers": CORES}):
            for name, values in ready.items():
                form = dict(shape=values.shape, dtype=values.dtype, chunks=tuple(chunks.values()))
                # Without the last setting, zarr spends its time comparing chunks with the fill.
                group.create_array(name, **form, **codec, config={"write_empty_chunks": True})[
                    :
                ] = values

    def by_hand():
        axes = [xr.DataArray(first[name].values, dims=name).chunk(chunks[name]) for name in AXES]
        kinds = dict(output_core_dims=[[]] * 4, output_dtypes=[float, float, np.uint8, np.uint8])
        found = xr.apply_ufunc(judged, *axes, dask="parallelized", **kinds)
        with dask.config.set(num_workers=CORES):
            xr.Dataset(dict(zip(ready, found, strict=True))).to_zarr(
                path := fresh(),
                consolidated=False,
                encoding=dict.fromkeys(ready, codec),
                write_empty_chunks=True,
            )
        return xr.open_zarr(path, consolidated=False)

    def ours():
        return sweep.run(CONFIG, fresh(), workers=CORES)

    def clear():
        """So that every contestant writes into the same, just released, pages of the cache."""
        for folder in scratch.glob("round*"):
            shutil.rmtree(folder)

    theirs = by_hand()
    for name in ready:
        agree(first[name][:, ::6], theirs[name][:, ::6], 1e-10)
    best, _ = race(4, before=clear, ours=ours, zarr=zarr_alone, user=by_hand)
    report(
        WORK, "zarr writing the ready arrays, same codec", best["ours"], best["zarr"], at_most=1.5
    )
    report(
        WORK,
        "apply_ufunc with tuned NumPy and dask, then to_zarr",
        best["ours"],
        best["user"],
        at_least=5,
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
