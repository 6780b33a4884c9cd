"""Finds the built-in models: each is declared in the file that bears its name."""

import importlib
import pkgutil
from functools import cache
from pathlib import Path

from kernels.declaration import Model

FAMILIES = ("flexure", "sections", "shear", "plasticity")
# Names that models gained after their release. Where a user's config or table already has one
# for something else, it is theirs. The common names of `quantities` mean the same everywhere.
_FLEXURE_CHECK, _SHEAR_CHECK = ("Mu", "utilisation"), ("legs", "utilisation")
LATER_NAMES = {
    "aci318_flexure": (
        *("dt", "member", "code_units", "eps_t", "eps_ty", "As_min", "M_design"),
        *_FLEXURE_CHECK,
    ),
    "cracking_moment": ("N",),
    "ec2_flexure": ("member", "delta", "M_min", "As_min", "c_max", "M_design", *_FLEXURE_CHECK),
    "hsc_flexure": _FLEXURE_CHECK,
    "shallow_beam_flexure": ("phi", "phi_M", "M_design", *_FLEXURE_CHECK),
    "ec2_crack_width": ("utilisation",),
    "aci318_shear": (
        *("member", "code_units", "Vc_formula", "lambda_c"),
        *("V_design", "Asw_min", "s_max", "Vs_halving", "V_unreinforced", *_SHEAR_CHECK),
    ),
    "ec2_shear": ("member", "axial_force", "alpha_cw", "V_design", "Vu", *_SHEAR_CHECK),
    "dbn_shear": ("member", "axial_force", "alpha_cw", "V_design", "Vu", *_SHEAR_CHECK),
    "ec2_2023_shear": _SHEAR_CHECK,
    "mc2010_shear": ("utilisation",),
    "mc90_shear": ("Asw_min", "V_design", "Vu", "utilisation"),
    "nbr6118_shear": ("member", "Asw_min", "V_design", *_SHEAR_CHECK),
    "compression_degree_shear": ("member", "Asw_min", "V_design", *_SHEAR_CHECK),
    "snip_shear": ("member", "utilisation"),
    "sliding_shear": ("denominator",),
}


# How a chart names these choices.
TITLES = {
    "dbj43": "DBJ 43/T 325",
    "ccpa35": "T/CCPA 35",
    "peng_zhou": "Peng and Zhou",
    "hsc": "High-strength law",
    "hognestad": "Hognestad",
    "ec2": "Eurocode 2",
}


@cache
def builtin_models() -> dict[str, Model]:
    models = {}
    for family in FAMILIES:
        for file in pkgutil.iter_modules([str(Path(__file__).parent / family)]):
            module = importlib.import_module(f"kernels.{family}.{file.name}")
            declared = getattr(module, file.name, None)
            if isinstance(declared, Model):
                models[declared.name] = declared
    return models
