"""`save_charts`: what `sweep chart` does, which is to draw a study's charts into files."""

import itertools
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import xarray as xr

from sweep.api.chart import chart, chart_of_config, is_config
from sweep.charts import config_tables
from sweep.charts.booklet import Booklet, Drawn, check_ending, file_content
from sweep.charts.config_tables import Keys
from sweep.charts.drawing import draw
from sweep.charts.study_chart import StudyChart
from sweep.common.saving import check_target, draft_of
from sweep.errors import InputError
from sweep.reports.chart_files import FORMATS, plan_charts
from sweep.store.layout import STORE
from sweep.store.reading import open_results


class _Subject(NamedTuple):
    """A store or a config, ready to be charted."""

    lazy_results: xr.Dataset
    own_charts: list[Keys]
    results_for: Callable[[StudyChart], xr.Dataset]


def _of_store(folder: str, keys: Keys, partial: bool) -> _Subject:
    results = open_results(folder, partial=partial)
    tables = config_tables.without_unasked_tests(config_tables.tables_for(results), keys)
    return _Subject(results, tables, lambda chart: results)


def _of_config(path: str) -> _Subject:
    from sweep.api.chart_data import lazy_results, points_shown  # a store needs no compiler
    from sweep.config.resolving import read_study

    study = read_study(path)
    results = lazy_results(study)
    tables = [
        config_tables.with_tests_in(Path(path).parent, table)
        for table in config_tables.tables_for(results)
    ]
    return _Subject(results, tables, lambda chart: points_shown(study, chart))


def _folder_for_charts(source: str) -> Path:
    """Return the results' folder if it is local, and else the current one."""
    folder = Path(source) if Path(source).is_dir() else Path()
    return folder.resolve().parent if folder.resolve().name == STORE else folder


def _unused_path(folder: Path, stem: str, ending: str) -> Path:
    stems = itertools.chain([stem], (f"{stem}_{number}" for number in itertools.count(2)))
    paths = (folder / f"{name}.{ending}" for name in stems)
    return next(path for path in paths if not path.exists())


def _save(figure: Drawn, path: Path) -> Path:
    with draft_of(path) as draft:
        draft.write_bytes(file_content(figure, path.suffix.lower()[1:]))
    return path


def check_chart_file(path: Path, overwrite: bool) -> None:
    check_target(path, tuple(f".{ending}" for ending in FORMATS), overwrite)


def save_charts(source: str, keys: Keys, out: Path | None, partial: bool) -> Iterator[Path]:
    """Save the chart that the keys ask for, or else each of the study's own as they change it.

    Yields each path as it is written. Without `out`, a chart takes a name that is not in use.
    """
    if is_config(source) and chart_of_config(source, keys).command != "run":
        drawn = chart(source, **keys)
        ending = "pdf" if isinstance(drawn, Booklet) else "png"
        yield _save(drawn, out or _unused_path(Path(), Path(source).stem, ending))
        return
    subject = _of_config(source) if is_config(source) else _of_store(source, keys, partial)
    if config_tables.asks_for_another(keys) or not subject.own_charts:
        tables = [keys]
    else:
        tables = [config_tables.amended(table, keys) for table in subject.own_charts]
    if out and len(tables) > 1:
        raise InputError(
            f"the study has {len(tables)} charts, and --out names one file. Leave out --out to "
            "save them all, or give --x and --y to draw one."
        )
    folder = _folder_for_charts(source)
    for planned in plan_charts(tables, lambda: subject.lazy_results):
        if out and planned.chart.spec.page:
            check_ending(out.suffix.lower()[1:])
        figure = draw(subject.results_for(planned.chart), planned.keys)
        unused = [_unused_path(folder, planned.stem, ending) for ending in planned.formats]
        for path in [out] if out else unused:
            yield _save(figure, path)
