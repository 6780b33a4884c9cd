"""The first step from a config to a study: its models, its rows, and the names that it uses."""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from sweep.common import size_caps
from sweep.config import schema
from sweep.config.across_width import with_spaced_bars
from sweep.config.joining import as_one, names_in_parts
from sweep.config.mistakes import (
    mentioned,
    own_names,
    refuse_unused_names,
)
from sweep.config.model_list import Member, read_members, read_parts
from sweep.config.optimising import names_in_goal, read_form
from sweep.config.rows import Spread, spread
from sweep.config.rows_from_tables import with_rows_inlined
from sweep.errors import InputError, concerning
from sweep.expressions.parsing import parse
from sweep.expressions.tree import names
from sweep.models.requirements import Requirements, names_in, read_requirements
from sweep.tables.loads import LoadColumn
from sweep.units.bar_numbers import with_series_settled


@dataclass(frozen=True)
class Outline:
    config: schema.Config  # with each column of rows as an input of its own
    written_inputs: dict[str, Any]  # as they are recorded, with the rows of files written out
    rows: Spread
    members: list[Member]  # the models that are compared, or the one that joins the parts
    parts: list[Member]
    search: schema.Optimise | None
    envelope: schema.Envelope | None
    requirements: Requirements
    used_in_expressions: list[str]
    unread_loads: list[LoadColumn]
    lookalikes: dict[str, str]  # each unread column that may be an input, with that input's name
    notes: list[str]
    units_in_files: dict[str, str]  # of the columns that rows came from

    @property
    def model_inputs(self) -> list[str]:
        """The names that some model takes from `[inputs]`."""
        if self.parts:
            return [name for part in self.parts for name in part.model.inputs if part.takes(name)]
        return [name for member in self.members for name in member.model.inputs]


def _with_bar_series_of_settings(config: schema.Config) -> schema.Config:
    tables = {key: table for key in ("model", "models") if (table := getattr(config, key))}
    return config.model_copy(update=with_series_settled(tables, {**config.inputs, **tables}))


def read_outline(config: schema.Config, folder: Path, in_demand: list[str]) -> Outline:
    """`in_demand` holds the names that the demand of `[reliability]` uses."""
    if config.model is None and config.models is None:
        raise InputError(
            "the key model is missing. Name a model above [inputs], as in model = "
            '"aci318_flexure". `sweep models` lists them.'
        )
    if config.model is not None and config.models is not None:
        raise InputError("give either model, to compare models, or [models], to join them.")
    config = _with_bar_series_of_settings(config)
    search = read_form(config)
    used_elsewhere = [*in_demand, *names_in_goal(search), *names_in_parts(config.models)]
    with concerning("envelope"):
        envelope = None if config.envelope is None else schema.Envelope.read(config.envelope)
        in_worst = names(parse(envelope.worst)) if envelope and envelope.worst else []
    requirements = read_requirements(config.require)
    used_or_required = [*used_elsewhere, *names_in(requirements), *in_worst]

    inlined = with_rows_inlined(config, folder, used_or_required)
    rows = spread(inlined.values)
    rows = with_spaced_bars(replace(rows, inputs=with_series_settled(rows.inputs)))
    config = config.model_copy(update={"inputs": rows.inputs})
    used_in_expressions = mentioned(config, used_or_required)

    # A requirement does not make a name the user's own, so that it may name a model's load.
    taken = partial(own_names, config, used_elsewhere)
    if config.models is None:
        parts, members = [], read_members(config.model, folder, taken)
    else:
        parts = read_parts(config.models, folder, taken)
        members = [as_one(parts, config.inputs)]
    outline = Outline(
        config=config,
        written_inputs=inlined.values,
        rows=rows,
        members=members,
        parts=parts,
        search=search,
        envelope=envelope,
        requirements=requirements,
        used_in_expressions=used_in_expressions,
        unread_loads=inlined.unread,
        lookalikes=inlined.lookalikes,
        notes=inlined.notes,
        units_in_files=inlined.units,
    )
    size_caps.enforce(len(config.inputs) + len(config.derived), size_caps.NAMES, "names")
    set_apart = [name for part in parts for name in (*part.settings, *part.formulas)]
    refuse_unused_names(config, outline.model_inputs, used_or_required, set_apart)
    return outline
