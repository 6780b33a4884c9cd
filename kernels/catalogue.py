"""Finds the built-in models: each is declared in the file that bears its name."""

import importlib
import pkgutil
from functools import cache
from pathlib import Path

from kernels.declaration import Model

FAMILIES = ("flexure", "sections", "shear", "plasticity")
# Names that models gained after their release. Where a user's config or table already has one
# for something else, it is theirs. The common names of `quantities` mean the same everywhere.
LATER_NAMES = {
    "aci318_flexure": ("dt", "member", "code_units", "eps_t", "eps_ty", "As_min", "M_design"),
    "cracking_moment": ("N",),
    "ec2_flexure": ("member", "delta", "M_min", "As_min", "c_max", "M_design"),
    "shallow_beam_flexure": ("phi", "phi_M", "M_design"),
    "aci318_shear": (
        *("member", "code_units", "Vc_formula", "lambda_c"),
        *("V_design", "Asw_min", "s_max", "Vs_halving", "V_unreinforced"),
    ),
    "ec2_shear": ("member", "axial_force", "alpha_cw", "V_design"),
    "dbn_shear": ("member", "axial_force", "alpha_cw", "V_design"),
    "mc90_shear": ("Asw_min", "V_design"),
    "nbr6118_shear": ("member", "Asw_min", "V_design"),
    "compression_degree_shear": ("member", "Asw_min", "V_design"),
    "snip_shear": ("member",),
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
