"""What many tests share."""

import copy
import subprocess
import sys
from inspect import signature
from pathlib import Path

import numpy as np
from typer.testing import CliRunner

import sweep
from sweep.cli import app
from sweep.config.writing import as_toml

ROOT = Path(__file__).parents[1]
BEAM = dict(b=300, d=450, As=1500, fc=30, fy=500)
_STUDY = {
    "model": "aci318_flexure",
    "outputs": ["M", "case"],
    "inputs": {
        "b": 300,
        "fy": 500,
        "h": 700,
        "fc": [15, 30, 40],  # 15 is outside the range
        "d": {"start": 300, "stop": 800, "step": 100},  # 800 is below the section
        "As": {"start": 500, "stop": 9000, "num": 35},
    },
}


def study(**changes):
    """A small study with three statuses. `inputs` are merged, and None removes one."""
    config = copy.deepcopy(_STUDY)
    inputs = config["inputs"] | changes.pop("inputs", {})
    return config | changes | {"inputs": {k: v for k, v in inputs.items() if v is not None}}


def saved(config, folder, name="study.toml"):
    (folder / name).write_text(as_toml(config), encoding="utf-8")
    return folder / name


def command(*arguments):
    apart = {"mix_stderr": False} if "mix_stderr" in signature(CliRunner).parameters else {}
    return CliRunner(**apart).invoke(
        app, [str(argument) for argument in arguments], catch_exceptions=False
    )


def process(*arguments, **options):
    line = [sys.executable, "-m", "sweep", *map(str, arguments)]
    return subprocess.Popen(
        line, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options
    )


def store_bytes(folder):
    store = Path(folder) / "results.zarr"
    return {
        file.relative_to(store).as_posix(): file.read_bytes()
        for file in store.rglob("*")
        if file.is_file()
    }


def point(model, **inputs):
    return {name: variable.item() for name, variable in sweep.evaluate(model, **inputs).items()}


def uniform(rng, count, **ranges):
    return {name: rng.uniform(*ends, count) for name, ends in ranges.items()}


def each(reference, **inputs):
    """A scalar reference at every point of arrays."""
    arrays = dict(zip(inputs, np.broadcast_arrays(*inputs.values()), strict=True))
    count = next(iter(arrays.values())).size
    return np.array(
        [reference(**{k: v.flat[i].item() for k, v in arrays.items()}) for i in range(count)]
    )


def sections(rng, count, fc=(20, 80)):
    """Rectangles from lightly reinforced to far over-reinforced, with top bars at any depth."""
    beams = uniform(rng, count, b=(200, 600), h=(300, 900), fc=fc, fy=(280, 600))
    beams["d"], beams["d_prime"] = (
        beams["h"] * rng.uniform(0.8, 0.93, count),
        rng.uniform(30, 90, count),
    )
    beams["As"] = beams["b"] * beams["d"] * np.exp(rng.uniform(np.log(0.002), np.log(0.07), count))
    beams["As_prime"] = beams["As"] * rng.uniform(0.02, 0.9, count)
    return beams


def with_flanges(rng, beams):
    count = len(beams["b"])
    return beams | {
        "bf": beams["b"] * rng.uniform(1, 4, count),
        "hf": beams["h"] * rng.uniform(0.08, 0.3, count),
    }
