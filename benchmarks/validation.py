"""Compares the models with laboratory tests, and records the figures for the package and the docs.

python -m benchmarks.validation FOLDER_OF_THE_TABLES
"""

import contextlib
import json
import shlex
import sys
import tempfile
from dataclasses import asdict
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from benchmarks.comparisons import COMPARISONS, SHALLOW_BEAMS
from benchmarks.measuring import ROOT, spliced
from kernels.catalogue import builtin_models
from kernels.declaration import Option
from sweep.models import lab_results
from tests.helpers import command

PICTURED = [("slender", 0), ("slender", 2), ("independent", 0), ("stirrups", 0)]


def variant_of(model):
    name, *settings = shlex.split(model)
    inputs, pairs = (
        builtin_models()[name].inputs,
        [setting.partition("=")[::2] for setting in settings],
    )
    chosen = {key: value for key, value in pairs if isinstance(inputs.get(key), Option)}
    return name, {key: value for key, value in chosen.items() if key != "shape"}


def figure(comparison, model, subset):
    name, *settings = shlex.split(model)
    line = ["validate", name, *shlex.split(comparison.arguments), *settings, "--json"]
    result = command(*line, *(["--where", subset.where] if subset.where else []))
    if result.exit_code:
        sys.exit(f"{shlex.join(line)}\n{result.stderr}")
    statistics = json.loads(result.stdout)
    numbers = (round(statistics[key], 4) for key in ("mean", "cov", "fractile_5", "unsafe_share"))
    counts = statistics["n"], statistics["n_outside_range"]
    return lab_results.Figure(*variant_of(model), subset.members, subset.region, *counts, *numbers)


def recorded(comparison):
    """By model, then by subset."""
    found = {(result.variant, result.members): result for result in lab_results.figures()}
    variants = [
        lab_results.Figure(*variant_of(spelling), *[0] * 8).variant
        for spelling in comparison.models
    ]
    return [
        [found[variant, subset.members] for subset in comparison.subsets] for variant in variants
    ]


def cell(result):
    flagged = f" ({result.outside})" if result.outside else ""
    ratios = f"{result.mean:.2f}, {result.cov:.2f}, {result.fractile:.2f}"
    text = f"{result.n}{flagged}: {ratios}, {result.unsafe:.0%}"
    return f"**{text}**" if result.overrates else text


def table(comparison):
    rows = [["Model", *(subset.heading for subset in comparison.subsets)]]
    rows += [["---"] * len(rows[0])]
    rows += [[f"`{row[0].variant}`", *map(cell, row)] for row in recorded(comparison)]
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def page():
    text = (ROOT / "docs" / "how-it-works" / "validation.md").read_text("utf-8")
    for name, comparison in COMPARISONS.items():
        text = spliced(text, name, table(comparison))
    return text


def slabs(file):
    """Siburg's table, under the models' names. A column is round (k), square (q) or oblong (r)."""
    table = pd.read_excel(file, na_values="-").dropna(subset="V_test")
    is_round = table["Stütze"] == "k"
    columns = {
        "D": table["c1"].where(is_round),
        "c1": table["c1"].mask(is_round),
        "c2": table["c2"].fillna(table["c1"]).mask(is_round),
        "d": table["d"],
        "rho": table["rho_l"] / 100,
        "fc": table["fcm,cyl"],
        "fy": table["fym"],
        "dg": pd.to_numeric(table["dg"], errors="coerce").fillna(16),
        "span": 1000 * table["Lasteinleitung"] / 2 / 0.22,
        "V_test": 1000 * table["V_test"],
    }
    return pd.DataFrame(columns)


def picture(path):
    columns = [[row[i] for row in recorded(COMPARISONS[name])] for name, i in PICTURED]
    names = list(dict.fromkeys(result.variant for column in columns for result in column))
    models = [name.split()[0] for name in names]
    names.sort(key=lambda spelling: models.index(spelling.split()[0]))
    sheet = Figure((11, 5), layout="constrained")
    for axes, column in zip(sheet.subplots(1, 4, sharex=True, sharey=True), columns, strict=True):
        axes.axvspan(0, 1, color="#f8e3e0")
        for result in column:
            row, colour = names.index(result.variant), "#B00020" if result.overrates else "black"
            axes.plot([result.fractile, result.mean], [row, row], color=colour)
            axes.plot(result.mean, row, "X" if result.overrates else "o", color=colour)
        title = f"{column[0].n} {column[0].members}".replace(" with", "\nwith").partition(",")[0]
        axes.set_title(title, size=10)
        axes.set(xlim=(0.2, 2.4), ylim=(len(names) - 0.4, -0.6))
        axes.set_yticks(range(len(names)), names)
        axes.grid(color="0.85")
    sheet.supxlabel(
        "Test over predicted: the mean, and a line to the 5% fractile. Shaded is unsafe.", size=10
    )
    sheet.savefig(path, dpi=100)


if __name__ == "__main__":
    data, figures = Path(sys.argv[1]).resolve(), []
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "shallow_beams.csv").write_text(SHALLOW_BEAMS)
        slabs(data / "punching.xlsx").to_csv(Path(scratch, "slabs.csv"), index=False)
        for name, comparison in COMPARISONS.items():
            with contextlib.chdir(scratch if name in ("shallow", "punching") else data):
                figures += [
                    figure(comparison, model, subset)
                    for model in comparison.models
                    for subset in comparison.subsets
                ]
    lines = ",\n".join(json.dumps(asdict(result), ensure_ascii=False) for result in figures)
    lab_results.RECORD.write_text(f"[\n{lines}\n]\n", "utf-8")
    lab_results.figures.cache_clear()
    (ROOT / "docs" / "how-it-works" / "validation.md").write_text(page(), "utf-8")
    picture(ROOT / "docs" / "images" / "validation.png")
