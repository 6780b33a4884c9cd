"""The words around the explorer's chart, and the working of a point. All are escaped HTML."""

import html
import re

import numpy as np

from sweep.charts import isolines
from sweep.execution.recorded_points import Point, plan_of_every_design, point_of
from sweep.explaining.in_a_study import workings_at
from sweep.explorer.scene import Scene, searched_names, values_in_words
from sweep.results import flags, provenance, status, summaries
from sweep.study.definition import FRONT


def paragraphs(*lines: str, bold: bool = False) -> str:
    style = "margin: .25em 0" + ("; font-weight: bold" if bold else "")
    unbroken = (re.sub(r"(?<=\w) = ", "\u00a0=\u00a0", line) for line in lines if line)
    return "".join(f'<p style="{style}">{html.escape(line)}</p>' for line in unbroken)


def verdict(scene: Scene) -> str:
    title = scene.source.title(scene.controls)
    first, *basis = summaries.headlines_of_points(scene.shown) or [""]
    heading = f'<h2 style="margin: 0 0 .4em">{html.escape(title)}</h2>' if title else ""
    return heading + paragraphs(first, bold=True) + paragraphs(*basis)


def _left_out(scene: Scene) -> list[str]:
    """Say which points are not drawn, and why."""
    source, controls, notes = scene.source, scene.controls, []
    codes = np.unique(scene.codes).tolist()
    if gaps := sorted({status.MEANINGS[code] for code in codes if code > status.OUTSIDE_RANGE}):
        notes.append(f"Gaps: {', '.join(gaps)}.")
    has_result = scene.codes <= status.OUTSIDE_RANGE
    if any((np.isnan(panel.y) & has_result[panel.points]).any() for panel in scene.panels):
        on_log = ", or is not above zero on a log scale" * (controls.xlog or controls.ylog)
        notes.append(f"A point is left out where x or y has no value{on_log}.")
    if all(np.isnan(panel.y).all() for panel in scene.panels):
        notes.insert(0, "No point of this view can be drawn.")
    for dim, size in scene.sizes.items():
        if dim != FRONT and size < (wanted := len(source.wanted(controls, dim))):
            notes.append(
                f"{size} of the {wanted:,} values of {dim} are drawn. Its box takes others."
            )
    return notes


def warnings(scene: Scene) -> str:
    broken = [
        f"Some points are {words}."
        for number, words in scene.limit_words.items()
        if flags.is_broken(number)
    ]
    if broken and not scene.controls.code_limits:
        broken.append("Code limits are not marked on the chart.")
    return paragraphs(*broken, *provenance.notes(scene.data), *_left_out(scene), bold=True)


def _key(scene: Scene) -> list[str]:
    is_map, key = bool(scene.controls.z), []
    if any(panel.outside.any() for panel in scene.panels):
        key.append(f"{'Rings' if is_map else 'Dashes and rings'}: outside the model's range.")
    if any(panel.forbidden.any() for panel in scene.panels):
        key.append("Crosses: not permitted.")
        if scene.is_joined and not is_map:
            key.append("A star is a permitted point next to one that is not.")
    return key + [isolines.NOTE] * bool(scene.isoline_levels)


def notes(scene: Scene) -> str:
    source, controls = scene.source, scene.controls
    return paragraphs(
        " ".join([*_key(scene), "Click a point for its working."]),
        *(source.opening.notes if controls == source.opening.controls else ()),
        *provenance.fixed_inputs(scene.shown, source.display(controls)),
        *provenance.sources(scene.data),
    )


def working(scene: Scene, point: int) -> str:
    """Return what the hover says of a point, and its working. That of a search is its winner's."""
    source, controls, place = scene.source, scene.controls, scene.place_of(point)
    _, *values, _ = scene.hovers[point].split("\n")
    heading = paragraphs(f"At {'; '.join(values)}", bold=True)
    if searched := searched_names(scene.shown):
        if scene.codes[point] > status.OUTSIDE_RANGE:
            return paragraphs("No design qualifies at this point.", bold=True)
        winner = [values_in_words(scene.shown[name].isel(place))[0] for name in searched]
        others = [words for words in values if words not in winner]
        heading = paragraphs(
            f"At {'; '.join(others)}", f"The winner: {'; '.join(winner)}", bold=True
        )
    if not source.study:
        return heading + paragraphs("A working needs the study's config. Explore that for one.")
    study = source.changed_study(controls)
    plan = plan_of_every_design(study)
    if study.search:
        found = point_of(plan, scene.data.isel(place))
    else:
        shown = source.positions(controls)
        found = Point.of(plan, {dim: places[place.get(dim, 0)] for dim, places in shown.items()})
    sheets = workings_at(found, source.display(controls).system or "SI")
    return heading + "".join(sheet._repr_html_() for sheet in sheets)
