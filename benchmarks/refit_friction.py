"""Refits the `calibrated` friction of `sliding_shear` to a table of beams without stirrups.

    python -m benchmarks.refit_friction TABLE --test COLUMN [--series COLUMN] [NAME=COLUMN...]

The fit is by least squares on log(test/predicted). Its error is cross-validated by leaving out
one test series at a time, since the beams of one series share a concrete and a rig.
"""

import argparse

import numpy as np
from scipy.optimize import least_squares

import sweep
from kernels.shear.sliding_shear import fitted_cohesion
from sweep.cli.terminal import pairs
from sweep.errors import InputError
from sweep.expressions.arrays import compute
from sweep.expressions.parsing import parse
from sweep.tables.matching import find_column
from sweep.tables.reading.layout import read_table
from sweep.tables.reading.numbers import is_number

INPUTS = ("b", "d", "a", "As", "fc")
START = (1.4, 0.4, 0.3, 0.4)


def ratios(constants, beams):
    p, q, r, B = constants
    A = compute(parse(fitted_cohesion(p, q, r)), beams)
    found = sweep.evaluate("sliding_shear", **{name: beams[name] for name in INPUTS}, A_f=A, B_f=B)
    return beams["test"] / found["V"].values


def fit(beams, start=START):
    def residuals(constants):
        return np.nan_to_num(np.log(ratios(constants, beams)), nan=-3.0)  # NaN: no sliding at all

    return least_squares(residuals, start, bounds=([0.01, -1, -1, 0], [20, 2, 2, 2])).x


def held_out(beams, series, start):
    found = np.empty(len(series))
    for name in np.unique(series):
        rest, own = (
            {key: column[mask] for key, column in beams.items()}
            for mask in (series != name, series == name)
        )
        found[series == name] = ratios(fit(rest, start), own)
    return found


def series_of(path, column, rows, width):
    """Without a column that names them, a series ends where the width changes by 10%, or where
    the numbers in an `id` column jump."""
    table = read_table(path, [*INPUTS, column or "id"])
    found, kept = find_column(table.columns, column or "id"), np.isin(table.numbers, rows)
    if column and not found:
        raise InputError(f"there is no column {column}.")
    cells = np.array(table.cells(found), dtype=object)[kept] if found else []
    if column:
        return cells.astype(str)
    breaks = np.abs(np.diff(np.log(width))) > 0.1
    if found and all(map(is_number, cells)):
        breaks |= np.diff([table.notation.read(cell)[0] for cell in cells]) != 1
    return np.append(0, breaks.cumsum())


def refit(path, test, series=None, columns=None):
    """The constants, the ratios in the fit, the ratios held out, and the number of series."""
    read = sweep.validate("sliding_shear", path, test=test, output="V", columns=columns)
    read = read.isel(row=read["ratio"].notnull().values)
    beams = {name: read[name].values for name in (*INPUTS, "test")}
    names = series_of(path, series, read["row"].values, beams["b"])
    if len(np.unique(names)) < 3:
        raise InputError("cross-validation needs three series or more. Name them with --series.")
    constants = fit(beams)
    return (
        constants,
        ratios(constants, beams),
        held_out(beams, names, constants),
        len(np.unique(names)),
    )


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("table")
    parser.add_argument("columns", nargs="*", metavar="NAME=COLUMN")
    parser.add_argument("--test", required=True, help="the column of measured shear")
    parser.add_argument("--series", help="the column that names each beam's test series")
    given = parser.parse_intermixed_args()
    try:
        constants, fitted, unseen, count = refit(
            given.table, given.test, given.series, pairs(given.columns)
        )
    except InputError as error:
        parser.exit(2, f"Error: {error}\n")
    print("FIT_P, FIT_Q, FIT_R, FIT_B = {:.3f}, {:.3f}, {:.3f}, {:.3f}".format(*constants))
    for words, values in (("In the fit", fitted), (f"Held out by series ({count})", unseen)):
        mean = np.nanmean(values)
        cov = np.nanstd(values, ddof=1) / mean
        print(f"{words}: n {np.isfinite(values).sum()}, mean {mean:.3f}, CoV {cov:.3f}")


if __name__ == "__main__":
    main()
