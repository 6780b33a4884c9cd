"""Shear by the Ukrainian code."""

import itertools
from dataclasses import replace

from kernels import load_checks
from kernels import quantities as q
from kernels.codes.sources import EUROCODE_2
from kernels.declaration import Equations, Step, model
from kernels.shear import actions
from kernels.shear.ec2_shear import NATIONAL, ec2_shear, recommended, resistance_steps
from kernels.steps import closed_form

# The prism strength at each class's cylinder strength, in MPa (table 3.1).
PRISM_STRENGTHS = {0: 0, 8: 7.5, 12: 11, 16: 15, 20: 18.5, 30: 25.5, 32: 29, 35: 32, 40: 36, 50: 43}
LAST_PRISM_RATIO = 0.86  # 43/50, table 3.1


LATER_NAMES = ("member", "axial_force", "alpha_cw", "V_design", "Vu", "legs", "utilisation")


@load_checks.checked(load_checks.in_shear("V", f"{EUROCODE_2}, 6.2.1, taken for DBN"))
@closed_form
@model(
    source="DBN V.2.6-98:2009",
    inputs={
        **{name: declared for name, declared in ec2_shear.inputs.items() if name not in NATIONAL},
        "gamma_s": q.gamma_s.but(used_if=actions.WITH_STIRRUPS),
        "alpha_cc": q.alpha_cc,
        "fc": q.fck.but(valid=(8, 50)),
        "gamma_c": q.gamma_c.but(default=1.3),
    },
    outputs=ec2_shear.outputs,
    requires=ec2_shear.requires,
    valid=ec2_shear.valid,
    limits={
        recommended(rule): replace(limit, clause=f"{limit.clause}, taken for DBN")
        for rule, limit in ec2_shear.limits.items()
    },
    no_solution=ec2_shear.no_solution,
    typical=ec2_shear.typical,
    notes=replace(
        ec2_shear.notes,
        checked=("The model shares the formulas of `ec2_shear`, and so its checks.",),
        warnings={recommended(rule): words for rule, words in ec2_shear.notes.warnings.items()},
        unconfirmed=(
            "We took gamma_c = 1.3 and table 3.1 from one public program, and have not seen the "
            "code itself. That program's rounded values of fcd are within 4% of ours.",
            "The limits are Eurocode 2's, at the cylinder strength. We found no text of DBN's own.",
        ),
        caveats=(
            *ec2_shear.notes.caveats,
            "The default gamma_s is Eurocode 2's. DBN has 1.05 for A240C, 1.1 for A400C, and 1.15 "
            "to 1.2 for A500C.",
        ),
    ),
)
def dbn_shear() -> Equations:
    """Design shear resistance by the Ukrainian code: Eurocode 2's, at the prism strength."""
    return [
        *(
            Step(
                "f_prism",
                f"{at_low} + {at_high - at_low:g} * (fc - {low}) / {high - low}",
                "MPa",
                "DBN, table 3.1",
                f"{low} < fc <= {high}",
            )
            for (low, at_low), (high, at_high) in itertools.pairwise(PRISM_STRENGTHS.items())
        ),
        Step(
            "f_prism",
            f"{LAST_PRISM_RATIO} * fc",
            "MPa",
            "with the ratio of the highest class",
            "fc > 50",
        ),
        Step("fc_shear", "f_prism", "MPa"),
        *(
            replace(step, expression=recommended(step.expression))
            for step in resistance_steps("f_prism")
            if isinstance(step, Step)
        ),
    ]
