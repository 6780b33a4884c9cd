"""Draws a benchmark's time against size and against threads."""

from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter, StrMethodFormatter

from sweep.charts.appearance import colour, lock, marker
from sweep.charts.lettering import literal

Record = Mapping[str, Any]


def _draw(axes: Axes, series: Sequence[Record], key: str, number: int) -> Any:
    below = [each["median_ns"] - each["least_ns"] for each in series]
    above = [each["greatest_ns"] - each["median_ns"] for each in series]
    places, medians = ([each[name] for each in series] for name in (key, "median_ns"))
    style: dict[str, Any] = {"color": colour(number), "marker": marker(number), "markersize": 4}
    return axes.errorbar(places, medians, [below, above], capsize=2, **style)


def benchmark_figure(records: Sequence[Record]) -> Figure:
    with lock:
        figure = Figure((7.5, 3.7 + 0.2 * (len(records) // 2)), layout="constrained")
        of_size, of_threads = figure.subplots(1, 2)
        handles, labels = [], []
        for number, record in enumerate(records):
            handles.append(_draw(of_size, record["by_size"], "points", number))
            labels.append(literal(record["target"]))
            _draw(of_threads, record["by_threads"], "threads", number)
            if baseline := record.get("baseline"):
                largest = record["by_size"][-1]["points"]  # the only size at which it is timed
                drawn = _draw(of_size, [{**baseline, "points": largest}], "points", number)
                drawn.lines[0].set(markerfacecolor="white", markersize=7, linestyle="none")
                handles.append(drawn)
                labels.append(literal(f"{baseline['function']}, {baseline['called_with']}"))
        of_size.set(xscale="log", yscale="log", xlabel="Points computed at once, on one thread")
        of_threads.set(xlabel="Threads")
        of_threads.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        if len(records) == 1:
            of_threads.set_ylim(0, 1.1 * of_threads.get_ylim()[1])
        else:
            of_threads.set_yscale("log")
            of_threads.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            of_threads.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
            of_threads.yaxis.set_minor_formatter(NullFormatter())
        for axes in (of_size, of_threads):
            axes.set_ylabel("Time for a point  (ns)")
            axes.grid(color="0.87", linewidth=0.6)
        first = records[0]
        about = f"{first['processor']}; median and range of {first['repeats']} timings"
        figure.suptitle(literal(about), fontsize=9)
        figure.legend(handles, labels, loc="outside lower center", ncols=2, frameon=False)
    return figure
