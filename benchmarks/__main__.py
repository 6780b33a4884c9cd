"""Runs every benchmark in a process of its own, and rewrites the manual's figures."""

import json
import os
import platform
import subprocess
import sys
from importlib.metadata import version

import psutil
from llvmlite.binding import get_host_cpu_name
from matplotlib.figure import Figure

from benchmarks.measuring import ROOT, spliced
from benchmarks.release import BEFORE

# With these, glibc keeps freed memory, and NumPy's temporaries cost no page faults.
TUNED = dict.fromkeys(["MALLOC_TRIM_THRESHOLD_", "MALLOC_MMAP_THRESHOLD_"], str(4 * 10**9))
PARTS = [
    (["closed_form"], TUNED),
    (["closed_form", "untuned"], {}),
    (["compiled_peers"], TUNED),
    (["against_release"], {}),
    (["units"], TUNED),
    (["iterative"], TUNED),
    (["sections"], TUNED),
    (["members"], TUNED),
    (["sampling"], TUNED),
    (["reliability"], TUNED),
    (["best_design"], {}),
    (["storage"], TUNED),
    (["scaling"], {}),
    (["explorer"], {}),
    (["tables"], {}),
    (["schedules"], {}),
    (["startup"], {}),
]
PACKAGES = (
    "numba numpy scipy dask zarr xarray concreteproperties structuralcodes openseespy SALib xyzpy"
    " openturns jax numexpr"
)


def measure():
    clean = {
        key: value
        for key, value in os.environ.items()
        if key not in (*TUNED, "PYTHONDONTWRITEBYTECODE")
    }
    for (name, *arguments), environment in PARTS:
        print(f"Measuring {name}", *arguments, file=sys.stderr)
        line = [sys.executable, "-m", f"benchmarks.{name}", *arguments]
        output = subprocess.check_output(line, cwd=ROOT, env=clean | environment, text=True)
        yield from (
            json.loads(printed[4:]) for printed in output.splitlines() if printed.startswith("ROW ")
        )


def times(ratio):
    return (
        f"{float(f'{ratio:.2g}'):,.0f}" if ratio >= 100 else f"{ratio:.{1 if ratio >= 3 else 2}f}"
    )


def with_spread(row):
    low, high = map(times, row["spread"])
    spread = f" ({low} to {high})" if low != high else ""
    return times(row["ratio"]) + ("× as much" if row["at_most"] else "× as fast") + spread


def verdicts(rows):
    for row in rows:
        if row.get("met") is None:
            continue
        if row["kind"] == "ratio":
            found = f"{row['work']}, against {row['against']}: {with_spread(row)}"
            target = f"{'≤' if row['at_most'] else '≥'} {row['target']:,}"
        else:
            found, target = f"{row['what']}: {row['value']}", row["target"]
        yield f"{'met   ' if row['met'] else 'MISSED'}  {found}; target {target}"


def table(header, rows):
    return ["| " + " | ".join(row) + " |" for row in (header, ["---"] * len(header), *rows)] + [""]


def markdown(rows):
    ratios, facts = ([row for row in rows if row["kind"] == kind] for kind in ("ratio", "fact"))
    machine = f"{os.cpu_count()} cores ({platform.machine()}, {get_host_cpu_name()})"
    machine += f", {psutil.virtual_memory().total / 2**30:.0f} GiB, {platform.system()}"
    packages = ", ".join(f"{name} {version(name)}" for name in PACKAGES.split())
    lines = [f"Measured on {machine}, with Python {platform.python_version()}, {packages}.", ""]
    lines += table(
        ["Work", "Against", "Ours", "Theirs", "Ratio (least to greatest)"],
        [
            [*(row[key] for key in ("work", "against", "ours", "theirs")), with_spread(row)]
            for row in ratios
        ],
    )
    lines += ["![Speed against each baseline](../images/performance.png)", ""]
    lines += table(["Quantity", "Measured"], [[row["what"], row["value"]] for row in facts])
    return "\n".join(lines)


def by_model(rows):
    cells = [
        [row["name"], f"{row['ns']:.1f}", f"{row['compile']:.1f}", str(row["lanes"])]
        for row in rows
        if row["kind"] == "model"
    ]
    return table(["Model", "ns a point", "First compile, s", "Vector lanes"], cells)


def plot(rows, path):
    rows = [row for row in rows if row["kind"] == "ratio" and not row["at_most"]][::-1]
    figure = Figure((9.5, 1.2 + 0.42 * len(rows)), layout="constrained")
    axes = figure.subplots()
    labels = [f"{row['work']}\nagainst {row['against']}".replace("`", "") for row in rows]
    bars = axes.barh(
        labels, [row["ratio"] for row in rows], 0.6, color="#8fbfe0", edgecolor="black"
    )
    axes.bar_label(bars, [f"{times(row['ratio'])}×" for row in rows], padding=4, size=8)
    axes.axvline(1, color="black", linewidth=0.8)
    axes.set(
        xscale="log", xlim=(0.1, 60 * max(row["ratio"] for row in rows)), xlabel="Times as fast"
    )
    axes.tick_params(axis="y", labelsize=7.5)
    figure.savefig(path, dpi=90)


if __name__ == "__main__":
    measured, page = list(measure()), ROOT / "docs" / "how-it-works" / "performance.md"
    for_manual = [row for row in measured if row.get("against") != BEFORE]
    print(figures := markdown(for_manual), *by_model(measured), *verdicts(measured), sep="\n")
    page.write_text(spliced(page.read_text("utf-8"), "figures", figures), "utf-8")
    plot(for_manual, ROOT / "docs" / "images" / "performance.png")
