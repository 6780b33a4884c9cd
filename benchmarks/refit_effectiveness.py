"""Refits the `calibrated` effectiveness of `plastic_shear` to Megahed's table of deep beams.

    python -m benchmarks.refit_effectiveness deep_beams.xlsx

The fit is by least squares on predicted/test − 1. Its error is found with each author's tests held
out in turn, since they share a concrete and a rig.
"""

import argparse

import numpy as np
import pandas as pd
from scipy.optimize import least_squares
from scipy.stats import spearmanr

import sweep
from kernels.plasticity.plastic_shear import CLEAR_SPAN, STIRRUP_FORCE, fitted_effectiveness
from sweep.expressions.arrays import compute
from sweep.expressions.parsing import parse

START = (0.5, 0.3, 0.5, 0.2)
SPACING = 100  # the table gives only the ratio of the stirrups
TRENDS = ("fc", "h", "a / d", "As / (b * d)", "fy", "Asw * fyw / (b * s)", "As_web / (b * h)")


def beams_of(table):
    """The model's inputs, from the table's columns."""
    b, h = table["b"], table["h"]
    return table[["b", "h", "d", "a", "fy"]].assign(
        fc=table["fck"],
        As=table["rho"] * b * table["d"],
        Asw=table["rho_v"] * b * SPACING,
        s=SPACING,
        fyw=table["fyv"],
        As_web=table["rho_h"] * b * h,
        fy_web=table["fyh"],
        w_load=table["w_tp"],
        w_support=table["w_bp"],
    )


def predicted(constants, beams):
    inputs = {name: beams[name].to_numpy(float) for name in beams}
    terms = {"clear_span": CLEAR_SPAN, "q_w": STIRRUP_FORCE}
    terms = {name: compute(parse(formula), inputs) for name, formula in terms.items()}
    nu = compute(parse(fitted_effectiveness(*constants)), inputs | terms)
    return sweep.evaluate("plastic_shear", outputs="V", **inputs, nu=nu)["V"].values


def fit(beams, tested, start=START):
    def errors(constants):
        return predicted(constants, beams) / tested - 1

    return least_squares(errors, start, bounds=(0.001, 5)).x


def held_out(beams, tested, authors, start):
    """Test over predicted, each by a fit to the other authors' tests."""
    ratios = np.empty(len(tested))
    for author in np.unique(authors):
        own = authors == author
        constants = fit(beams[~own], tested[~own], start)
        ratios[own] = tested[own] / predicted(constants, beams[own])
    return ratios


def in_words(ratios):
    mean, fractile = ratios.mean(), np.quantile(ratios, 0.05)
    return (
        f"n {len(ratios)}, mean {mean:.3f}, CoV {ratios.std(ddof=1) / mean:.3f}, "
        f"5% fractile {fractile:.3f}, {np.mean(ratios < 1):.0%} overrated"
    )


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("table")
    table = pd.read_excel(parser.parse_args().table)
    beams, tested, authors = beams_of(table), table["V"].to_numpy(), table["Author"].to_numpy(str)
    constants = fit(beams, tested)
    print("FIT = ({:.3f}, {:.3f}, {:.3f}, {:.3f})".format(*constants))
    print("In the fit:", in_words(tested / predicted(constants, beams)))
    ratios = held_out(beams, tested, authors, constants)
    print(f"Held out, by {len(np.unique(authors))} authors:", in_words(ratios))
    has_stirrups = beams["Asw"].to_numpy() > 0
    in_flexure = sweep.evaluate("plastic_shear", **beams)["mode"].values == 2
    subsets = {"with stirrups": has_stirrups, "without stirrups": ~has_stirrups}
    subsets |= {"where shear governs": ~in_flexure, "where flexure governs": in_flexure}
    for words, among in subsets.items():
        print(f"  {words}:", in_words(ratios[among]))
    print("Trends of the held-out ratio: rank correlation, and means of the outer fifths")
    for trend in TRENDS:
        values = compute(parse(trend), beams)
        low, high = np.quantile(values, [0.2, 0.8])
        means = f"{ratios[values <= low].mean():.2f} to {ratios[values >= high].mean():.2f}"
        print(f"  {trend}: {spearmanr(values, ratios).statistic:+.2f}, {means}")


if __name__ == "__main__":
    main()
