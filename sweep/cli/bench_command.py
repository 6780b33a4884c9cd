"""The command that times models and studies: bench."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

from sweep.cli import terminal
from sweep.cli.terminal import aligned, argument, option, say
from sweep.common.text import remark
from sweep.errors import listed

Record = Mapping[str, Any]


def _figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def _time(spread: Record) -> str:
    median, least, greatest = (_figure(spread[f"{k}_ns"]) for k in ("median", "least", "greatest"))
    return f"{median} ns a point (from {least} to {greatest})"


def _overhead(record: Record) -> list[tuple[str, str]]:
    """Return a row to stand under the time, if that says more of the chunks than of the model."""
    overhead = min(record.get("overhead_ns", 0), record["least_ns"])
    if overhead < record["least_ns"] / 3:
        return []
    return [
        ("", f"about {_figure(overhead)} ns of that goes on starting chunks: give more --points")
    ]


def _print(record: Record) -> None:
    points, own = f"{record['points']:,}", record["study_points"]
    if own != record["points"]:
        how = "made by repeating" if own < record["points"] else "spread over"
        points += f", {how} the study's {own:,}"
    rows = [
        ("Time", f"{_time(record)}, the median of {record['repeats']} timings"),
        *_overhead(record),
        ("Points", points),
        ("Outputs", listed([*record["outputs"], "status and flags"])),
        ("Threads", record["threads"]),
        ("Storing", f"{_figure(record['write_ns'])} ns a point more, on one thread"),
        ("Preparing", f"{record['prepare_s']:.1f} s to compile or load, which is not in the time"),
    ]
    if baseline := record.get("baseline"):
        agreement = f"to {baseline['greatest_difference']:.1g} at {baseline['points']:,} points"
        rows += [
            ("Baseline", f"{baseline['function']}, called with {baseline['called_with']}"),
            ("", f"agrees in {listed(baseline['outputs'])} {agreement}"),
            ("", f"{_time(baseline)}: {_figure(baseline['ratio'])} times ours on one thread"),
        ]
    rows += [(f"{each['points']:,} at once", _time(each)) for each in record.get("by_size", ())]
    rows += [(f"{each['threads']} thread(s)", _time(each)) for each in record.get("by_threads", ())]
    rows += [("Note", note) for note in record["notes"]]
    say(record["target"], *aligned(rows, "  "))


def _print_machine(record: Record) -> None:
    versions = ", ".join(f"{name} {number}" for name, number in record["versions"].items())
    machine = f"{record['processor']}, {record['cores']} cores, {record['system']}"
    say(*aligned([("Processor", machine), ("Versions", versions)]))


def bench(
    targets: Annotated[
        list[str] | None,
        argument(
            "The models or configs to time. Name a model of your own as FILE.py:NAME. The default "
            "is every built-in model.",
            "[MODEL|CONFIG]...",
        ),
    ] = None,
    as_json: terminal.AsJson = False,
    at: Annotated[
        list[str] | None,
        option(
            "Time a model near this value of an input, as in d=500. Repeat the option for each "
            "input. The default is the model's typical point."
        ),
    ] = None,
    output: Annotated[
        list[str] | None,
        option(
            "Compute this output of a model. Repeat the option for each output. The default is "
            "the first output."
        ),
    ] = None,
    points: Annotated[
        int | None, option("Time about this many points. The default is up to four million.")
    ] = None,
    threads: Annotated[int, option("Use this many threads. The default is one.")] = 1,
    repeats: Annotated[
        int,
        option("Repeat the timing this many times, and report the median. The default is five."),
    ] = 5,
    baseline: Annotated[
        str | None,
        option(
            "Also time this Python function, given as FILE.py:NAME. Its answers must agree with "
            "the model's."
        ),
    ] = None,
    tolerance: Annotated[
        float,
        option(
            "Allow this relative difference between the baseline's answers and the model's. The "
            "default is 1e-6."
        ),
    ] = 1e-6,
    scaling: Annotated[
        bool,
        option(
            "Also measure how the time depends on the number of points and of threads.", "--scaling"
        ),
    ] = False,
    chart: Annotated[
        Path | None, option("Draw the timings of --scaling in this .png, .svg or .pdf file.")
    ] = None,
    overwrite: terminal.Overwrite = False,
) -> None:
    """Measure how fast models or studies run on this computer.

    The result is the time for one point, in nanoseconds. The time for starting up and compiling is
    not counted in it.

    \b
    Examples:
      sweep bench aci318_flexure
      sweep bench study.toml --scaling
    """
    from kernels.catalogue import builtin_models
    from sweep.common.saving import check_target, draft_of
    from sweep.errors import InputError
    from sweep.execution.benchmark.record import Settings, benchmark
    from sweep.execution.benchmark.workload import study_of

    settings = Settings(points, threads, repeats, scaling or bool(chart), baseline, tolerance)
    if baseline and not targets:
        raise InputError("--baseline: name the model or the config to compare it with.")
    if chart:
        check_target(chart, (".png", ".svg", ".pdf"), overwrite)
    studies = [
        (target, study_of(target, terminal.pairs(at), output or ()))
        for target in targets or builtin_models()
    ]
    records = []
    for target, study in studies:
        records.append(benchmark(target, study, settings))
        if not as_json:
            _print(records[-1])
    if as_json:
        terminal.say_json(records)
    else:
        _print_machine(records[0])
    if chart:
        from sweep.charts.benchmark_chart import benchmark_figure
        from sweep.charts.frame import image

        with draft_of(chart) as draft:
            draft.write_bytes(image(benchmark_figure(records), chart.suffix.lower()[1:]))
        remark(f"Wrote {chart}")
