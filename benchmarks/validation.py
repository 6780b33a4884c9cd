"""Rewrites the tables of docs/validation.md, by running the very commands that it shows.

python -m benchmarks.validation FOLDER_OF_THE_TABLES
"""

import contextlib
import json
import shlex
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

from benchmarks.measuring import ROOT, spliced
from tests.helpers import command as sweep_command

SHALLOW_BEAMS = """\
beam,b,d,As,As_prime,d_prime,fc,fy,M_test
B1,100,221,760.27,157.08,23,25,500,42.92
B2,100,221,760.27,235.62,23,25,500,44.23
B3,100,221,760.27,760.27,29,25,500,60.18
"""
UNFACTORED = "gamma_c=1 gamma_s=1"
SNIP = "snip_shear 'ft=0.21*fc**(2/3)'"
CODES = [
    f"ec2_shear {UNFACTORED}",
    "aci318_shear",
    "aci318_shear edition=2014",
    "aci318_shear edition=1983",
]
CODES += [f"nbr6118_shear {UNFACTORED}", f"nbr6118_shear edition=1978 {UNFACTORED}", SNIP]
TRUSS, FLEXURE = f"mc90_shear {UNFACTORED}", ["aci318_flexure", f"ec2_flexure {UNFACTORED}"]
SUBSETS = {"All": "", "fc > 60 MPa": "fc > 60", "d > 600 mm": "d > 600"}
COLUMN = "'b=Section width (b)' 'h=Section depth (h)' d=d1 'N=Axial load(P)' "
PEAK = "Maximum lateral load (primary) (Vmax1)"
FIRST, SECOND = (f"`Longi. bars along {it} face (perp.)`" for it in ("first", "second"))
MIDDLE = "`Longi. bars in middle layers(perp.)` * `Longi. bars in middle layers (parl.)`"
FACE_STEEL = f"'As=`pL (longi. reinf.)` * b * h * {FIRST} / ({FIRST} + {SECOND} + {MIDDLE})'"


@dataclass
class Comparison:
    arguments: str
    models: list[str]
    subsets: dict[str, str] = field(default_factory=lambda: {"All": ""})


COMPARISONS = {
    "slender": Comparison(
        "beams_without_stirrups.csv --test V_test --output V",
        [*CODES, "sliding_shear", "sliding_shear friction=zhang"],
        SUBSETS,
    ),
    "stirrups": Comparison(
        "beams_with_stirrups.csv --test V_E_test_kN --output V b=b_w_mm",
        [CODES[0], TRUSS, "aci318_shear As=0", CODES[4], f"{SNIP} 'a=a_d_ratio*d'"],
    ),
    "deep": Comparison(
        "deep_beams.xlsx --test V --output V fc=fck s=100 'Asw=rho_v*b*100' fyw=fyv",
        [*(f"{it} 'As=rho*b*d'" for it in CODES[:3]), CODES[4], SNIP, TRUSS],
        SUBSETS,
    ),
    "flexure": Comparison(
        "beams_in_flexure.csv --test M_E_test_kNm --output M b=b_w_mm fy=f_yl_MPa "
        "'As=rho_l_pct/100*b*d'",
        [*FLEXURE, "shallow_beam_flexure"],
    ),
    "shallow": Comparison(
        "shallow_beams.csv --test M_test --output M", [*FLEXURE, "shallow_beam_flexure"]
    ),
    "columns in flexure": Comparison(
        f"aci369_columns.csv --test '`{PEAK}` * a / 1000' --output M {COLUMN} "
        "'fy=fy (longi. reinf.)' "
        f"{FACE_STEEL} 'As_prime=As * {SECOND} / {FIRST}' 'd_prime=h - d'",
        FLEXURE[1:],
        {"Vp1/Vo1 ≤ 0.6": "`Vp1/Vo1` <= 0.6", "and fc > 60 MPa": "`Vp1/Vo1` <= 0.6 and fc > 60"},
    ),
    "columns in shear": Comparison(
        f"aci369_columns.csv --test '{PEAK}' --output V {COLUMN} 's=Spacing of trans. reinf. (s)' "
        "'Asw=`pv (trans. reinf. ratio)` * b * s' 'fyw=fy (trans. reinf.)'",
        [
            *(f"{it} 'As=`pL (longi. reinf.)` * b * h / 2'" for it in CODES[:4]),
            CODES[4],
            f"compression_degree_shear {UNFACTORED}",
            SNIP,
        ],
        {"Vp1/Vo1 > 1": "`Vp1/Vo1` > 1"},
    ),
}


def cell(comparison, model, where):
    name, *settings = shlex.split(model)
    line = ["validate", name, *shlex.split(comparison.arguments), *settings, "--json"]
    result = sweep_command(*line, *(["--where", where] if where else []))
    if result.exit_code:
        sys.exit(result.stderr or repr(result.exception))
    it = json.loads(result.stdout)
    flagged = f" ({it['n_outside_range']})" if it["n_outside_range"] else ""
    figures = f"{it['mean']:.3f}, {it['cov']:.3f}, {it['fractile_5']:.2f}, {it['unsafe_share']:.0%}"
    return f"{it['n']}{flagged}: {figures}"


def section(comparison):
    command = shlex.join(["sweep", "validate", "MODEL", *shlex.split(comparison.arguments)])
    lines = ["```sh", command, "```", "", "| MODEL | " + " | ".join(comparison.subsets) + " |"]
    lines.append("| --- " * (1 + len(comparison.subsets)) + "|")
    for model in comparison.models:
        cells = [cell(comparison, model, where) for where in comparison.subsets.values()]
        code = f"``{model}``" if "`" in model else f"`{model}`"
        lines.append(f"| {code} | {' | '.join(cells)} |")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    page, data = ROOT / "docs" / "validation.md", Path(sys.argv[1]).resolve()
    text = page.read_text("utf-8")
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "shallow_beams.csv").write_text(SHALLOW_BEAMS)
        for name, comparison in COMPARISONS.items():
            with contextlib.chdir(scratch if name == "shallow" else data):
                found = section(comparison)
            text = spliced(text, name, found)
    page.write_text(text, "utf-8")
