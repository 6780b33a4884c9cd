"""Wraps a point in a loop over its load cases, of which only the worst leaves the loop."""

import math
from collections.abc import Callable, Mapping, Sequence

from sweep.engine.codegen.point import CASES, PointBuilder, PointValues
from sweep.engine.codegen.program import Operand, Value, indented, listed, symbol_of
from sweep.engine.codegen.steps import raw
from sweep.engine.recipe import CASE_COUNT, CASE_SLOT, CASE_TABLE, FIRST_CASE, Envelope
from sweep.results import flags

Margins = Callable[[PointValues], list[Operand]]


def _rank_of_limit(builder: PointBuilder, code_limit: Operand) -> Operand:
    """Its place in the order in which limits are named. It is infinite where none is broken."""
    program = builder.program
    rank: Operand = math.inf
    for place, (_, number) in reversed(list(enumerate(builder.steps.broken))):
        is_this = program.apply("==", code_limit, float(number))
        rank = program.apply("where", is_this, float(place), rank)
    return rank


def _severity(builder: PointBuilder, case: PointValues) -> Operand:
    """A case whose measure cannot be worked out may be the worst, and so is taken to be."""
    program = builder.program
    measure = program.of(builder.steps.worst, case.scope)
    return program.apply("where", program.apply("isnan", measure), math.inf, measure)


def _define_loop(
    builder: PointBuilder,
    envelope: Envelope,
    case: PointValues,
    kept: Sequence[Operand],
    least: Sequence[Operand],
) -> list[Value]:
    """`cases` returns the worst cause and limit, what the governing case has of `kept`, and the
    least of each of `least`. This returns the values that it must be passed."""
    program, failed = builder.program, builder.causes.first_failure
    limit = case.flags[flags.CODE_LIMIT]
    judged = [case.cause, limit, _rank_of_limit(builder, limit), _severity(builder, case)]
    roots = [program.number(operand) for operand in (*judged, *kept, *least)]
    passed = program.invariants(roots, CASES)
    symbols = list(map(symbol_of, roots))
    kept_as = {f"kept{i}": symbol for i, symbol in enumerate(symbols[4 : 4 + len(kept)])}
    least_as = {f"least{i}": symbol for i, symbol in enumerate(symbols[4 + len(kept) :])}
    each_case = [
        *(f"c{j} = values[k * {envelope.width} + {j}]" for j in range(envelope.width)),
        *program.lines(roots, passed),
        f"case_cause, case_limit, case_rank, case_severity = {listed(symbols[:4])}",
        f"if case_cause >= {failed}:",
        "    governs = case_cause > cause",
        "else:",
        f"    governs = k == start or (cause < {failed} and case_severity > severity)",
        "if governs:",
        "    severity = case_severity",
        *indented(f"{name} = {symbol}" for name, symbol in kept_as.items()),
        "cause = max(cause, case_cause)",
        "if k == start or case_rank < rank:",
        "    limit, rank = case_limit, case_rank",
        *(f"{name} = least_of({name}, {symbol})" for name, symbol in least_as.items()),
        "next_case()",
    ]
    if envelope.until_unfit:
        each_case += [f"if cause >= {failed} or rank < inf:", "    break"]
    body = [
        *(f"{value.symbol} = known[{i}]" for i, value in enumerate(passed)),
        "values, start = floats(int(table)), int(first)",
        "cause, limit, rank, severity = 0.0, 0.0, inf, -inf",
        *(f"{name} = nan" for name in kept_as),
        *(f"{name} = inf" for name in least_as),
        "for k in range(start, start + int(count)):",
        *indented(each_case),
        f"return ({listed(['cause', 'limit', *kept_as, *least_as])})",
    ]
    program.define("cases(table, first, count, known)", body)
    return passed


def _span(builder: PointBuilder, supplied: Mapping[str, Operand]) -> tuple[Operand, Operand]:
    """The first row and the number of rows. A point that has none is given one, to fail at."""
    apply, first, count = (
        builder.program.apply,
        supplied[raw(FIRST_CASE)],
        supplied[raw(CASE_COUNT)],
    )
    if (slot := supplied.get(raw(CASE_SLOT))) is None:
        return first, apply("max", count, 1.0)
    return apply("where", apply("<", slot, count), apply("+", first, slot), first), 1.0


def under_all_cases(
    builder: PointBuilder, supplied: Mapping[str, Operand], margins: Margins = lambda case: []
) -> tuple[PointValues, list[Operand]]:
    """The point, and the least that each of the `margins` is in any case. Without an envelope, the
    point is its own one case."""
    program, envelope = builder.program, builder.recipe.envelope
    if envelope is None:
        point = builder.point(supplied)
        return point, margins(point)
    columns = [program.parameter(f"c{j}", CASES) for j in range(envelope.width)]
    case = builder.point({**supplied, **dict(zip(map(raw, envelope.names), columns, strict=False))})
    of_case = case.results | {name: columns[j] for name, j in envelope.reported.items()}
    of_case = {name: of_case[name] for name in builder.recipe.outputs}
    governing = [name for name in of_case if name not in envelope.in_every_case]
    own_margins = margins(case)
    least = [*(of_case[name] for name in envelope.in_every_case), *own_margins]
    passed = _define_loop(builder, envelope, case, [of_case[name] for name in governing], least)

    known = listed(f"{{{i}}}" for i in range(3, 3 + len(passed)))
    table, span = supplied[raw(CASE_TABLE)], _span(builder, supplied)
    found = program.value(
        f"{{self}} = cases({{0}}, {{1}}, {{2}}, ({known}0.0,))", table, *span, *passed
    )
    returned = [program.value(f"{{0}}[{i}]", found) for i in range(2 + len(governing) + len(least))]
    cause, limit, *values = list[Operand](returned)
    results: dict[str, Operand] = dict(
        zip([*governing, *envelope.in_every_case], values, strict=False)
    )
    if raw(CASE_SLOT) in supplied:
        is_padding = program.apply(">=", supplied[raw(CASE_SLOT)], supplied[raw(CASE_COUNT)])
        results = {
            name: program.apply("where", is_padding, math.nan, x) for name, x in results.items()
        }
    limit = program.apply("where", builder.is_sound(cause), limit, float(flags.UNKNOWN))
    in_order = {name: results[name] for name in of_case}
    point = PointValues(cause, {flags.CODE_LIMIT: limit}, in_order, case.scope, case.breakable)
    return point, [*values[len(values) - len(own_margins) :]]
