"""Properties against unsafe passes. They walk the registry, so a new model meets them unasked."""

import warnings

import numpy as np
import pytest

import sweep
from kernels.catalogue import builtin_models
from kernels.declaration import Input, Option
from sweep.results import flags, status, summaries, verdict

MODELS = builtin_models()
DESIGN = [name for name, model in MODELS.items() if model.check]
# They give the strength at a force, and their `_check` twins take the loads.
STRENGTH_ONLY = {"aci318_column", "ec2_column"}
WITH_NO_LOAD = {"bar_fit"}
# By 6.2.5(1), any tension takes away all the cohesion.
WITH_A_STEP = {"ec2_interface_shear"}
COUNT, LOAD_UNITS = 60, ("kN", "kN·m", "kN/m")
pytestmark = pytest.mark.filterwarnings("ignore::sweep.SweepWarning")


def members(model, rng):
    """Around the typical point, each with a load from a tenth of its strength to twice that."""
    found = {
        name: np.full(COUNT, value)
        * (1 if model.inputs[name].whole else rng.uniform(0.9, 1.1, COUNT))
        for name, value in model.typical.items()
    }
    if model.check:
        loads = {name: found.get(name, np.full(COUNT, 100.0)) for name in model.check.actions}
        usage = sweep.evaluate(model, **found | loads)["utilisation"].values
        scale = rng.uniform(0.1, 2, COUNT) / usage
        found |= {name: load * scale for name, load in loads.items()}
    return found


def scaled(model, inputs, factor):
    loads = [name for name in inputs if getattr(model.inputs[name], "unit", "") in LOAD_UNITS]
    return inputs | {name: inputs[name] * factor for name in loads}


def test_every_model_of_a_code_checks_a_load():
    limited = {name for name, model in MODELS.items() if model.limits}
    assert limited - STRENGTH_ONLY - WITH_NO_LOAD == set(DESIGN)


@pytest.mark.parametrize("name", DESIGN)
def test_an_overloaded_member_fails_by_its_strength_and_no_other_does(name, rng):
    model = MODELS[name]
    found = sweep.evaluate(model, **members(model, rng))
    overloaded = found["utilisation"].values > 1
    assert 0 < overloaded.sum() < COUNT
    limits = flags.descriptions(found["code_limit"].attrs)
    failures = {str(limit) for limit in model.limits.values() if limit.failure}
    assert [limits[number] in failures for number in found["code_limit"].values] == list(overloaded)
    words = summaries.at_each_point(found)[0].values
    assert (words[overloaded] == verdict.FAILS).all()
    assert list(words == verdict.PASS) == list((found["status"] == 0) & (found["code_limit"] == 0))


@pytest.mark.parametrize(
    "name", [name for name, model in MODELS.items() if model.limits and name not in WITH_NO_LOAD]
)
def test_nothing_passes_without_a_load(name):
    model = MODELS[name]
    actions = model.check.actions if model.check else ()
    if any(model.inputs[action].required for action in actions):
        with pytest.raises(sweep.InputError, match="missing input"):
            sweep.evaluate(model, **model.typical | dict.fromkeys(actions))
        return
    found = sweep.evaluate(model, **model.typical | dict.fromkeys(actions))
    assert found["status"] == status.OK and np.isnan(found.get("utilisation", np.nan))
    (scope,) = summaries.scopes(found).values()
    assert (
        scope.at_best == "within the code's limits; no load was checked" and not scope.is_complete
    )


@pytest.mark.parametrize("name", DESIGN)
def test_more_load_never_lowers_the_utilisation(name, rng):
    model, factors = MODELS[name], np.linspace(0.05, 1.5, 12)[:, None]
    inputs = members(model, rng)
    if "N" in model.inputs and "h" in inputs:
        inputs["N"] = rng.uniform(-0.002, 0.008, COUNT) * inputs["b"] * inputs["h"]
    usage = sweep.evaluate(model, **scaled(model, inputs, factors))["utilisation"].values
    assert np.isfinite(usage).mean() > 0.6
    assert not (np.diff(usage, axis=0) < -1e-9).any()


@pytest.mark.parametrize("name", DESIGN)
def test_a_load_of_the_other_sign_is_checked_as_well(name, rng):
    model = MODELS[name]
    inputs = members(model, rng)
    found = sweep.evaluate(model, **inputs)
    for action in (action for action in model.check.actions if action != "N"):
        turned = sweep.evaluate(model, **inputs | {action: -inputs[action]})
        if 0 in (model.inputs[action].at_least, model.inputs[action].above):
            assert (turned["status"] == status.INVALID_INPUT).all()
        else:
            np.testing.assert_allclose(turned["utilisation"], found["utilisation"], rtol=1e-7)
            np.testing.assert_array_equal(turned["code_limit"], found["code_limit"])


@pytest.mark.parametrize("name", [name for name in DESIGN if MODELS[name].section])
def test_a_mirrored_section_under_the_mirrored_load_agrees(name, rng):
    outline = np.array([[0, 0], [500, 0], [500, 200], [250, 200], [250, 600], [0, 600]])
    bars = np.array(
        [[50, 50, 800], [450, 50, 500], [450, 150, 200], [50, 550, 300], [200, 550, 300]]
    )
    loads = dict(N=rng.uniform(-300, 2500, COUNT), fc=30, fy=420)
    Mx, My = rng.uniform(-200, 200, (2, COUNT)) * rng.choice([0, 1, 1], (2, COUNT))

    def checked(x, y):
        section = {"outline": outline * (x, y), "bars": bars * (x, y, 1)}
        return sweep.evaluate(name, section=section, Mx=Mx * y, My=My * x, **loads)["utilisation"]

    for mirror in ((-1, 1), (1, -1)):
        np.testing.assert_allclose(
            checked(*mirror), checked(1, 1), rtol=2e-3 if "aci" in name else 1e-7
        )


def _forms(model, rng):
    """The typical point under each choice of each option, and with Vu and Mu in place of a."""
    base = {name: value[:8] for name, value in members(model, rng).items()}
    if "d" in base and "h" in model.inputs:
        base.setdefault("h", 1.15 * base["d"])
    if "As" in model.inputs and "d" in base:
        base.setdefault("As", 0.015 * base["b"] * base["d"])
    forms = [base]
    if {"a", "Mu", "Vu"} <= model.inputs.keys():
        Vu = base.get("Vu", np.full(8, 100.0))
        forms = [base | {"a": 3 * base["d"]}]
        forms += [base | {"a": None, "Vu": Vu, "Mu": Vu * base["d"] * k / 1000} for k in (0.3, 3)]
    if {"Asw", "s"} <= model.inputs.keys():
        forms += [form | {"Asw": 157, "s": 200, "fyw": 420} for form in forms if "Asw" not in form]
    options = {name: option for name, option in model.inputs.items() if isinstance(option, Option)}
    choices = [
        {name: choice} for name in options.keys() - {"shape"} for choice in options[name].choices
    ]
    return [form | choice for form in forms for choice in choices or [{}]]


@pytest.mark.parametrize(
    "name",
    [name for name, model in MODELS.items() if "N" in model.inputs and name not in WITH_A_STEP],
)
def test_a_newton_of_axial_force_makes_no_step(name, rng):
    model = MODELS[name]
    main, compared = "utilisation" if model.check else next(iter(model.outputs)), 0
    for form in _forms(model, rng):
        try:
            found = sweep.evaluate(model, **form | {"N": [[0], [0.001], [-0.001]]})[main].values
        except sweep.InputError:  # this choice needs further inputs
            continue
        assert not (abs(found[1:] / found[0] - 1) > 1e-3).any(), form
        compared += np.isfinite(found[1]).sum()
    assert compared


def _trial_values(declared, typical):
    if isinstance(declared, Option):
        return [
            choice
            for choice in declared.choices
            if choice != declared.choices[declared.default_position]
        ]
    if declared.whole:
        return [(typical or 3) + step for step in (-1, 2)]
    by_unit = {"kN": 150, "kN·m": 100, "mm²": 400, "mm": 150, "MPa": 40, "degree": 35, "1": 0.5}
    low, high = declared.valid
    middle = (
        np.sqrt(low * high) if low and high and high < 30 * low else by_unit.get(declared.unit, 1)
    )
    if declared.unit == "1" and high and high < 0.1:  # a strain
        middle = 0.0025
    if low and low < 0:  # a stress of either sign
        middle = high / 5
    centre = (
        typical or (declared.default if isinstance(declared.default, int | float) else 0) or middle
    )
    return [centre * factor for factor in (0.3, 0.5, 0.93, 1.07, 3)]


def _is_reported_or_changes(model, base, name, before, value):
    with warnings.catch_warnings(record=True):
        try:
            after = sweep.evaluate(model, **base | {name: value})
        except sweep.InputError:
            return True
    if f"{name} has no effect" in after.attrs.get("notes", ""):
        return True
    # A value beyond its own range is flagged whether it is used or not.
    declared = model.inputs[name]
    low, high = declared.valid if isinstance(declared, Input) else (None, None)
    if isinstance(declared, Input) and not (low or -np.inf) <= value <= (high or np.inf):
        return False
    return any(not np.array_equal(after[key], before[key], equal_nan=True) for key in before)


# These act only on members that are not among the typical ones.
NEEDS_MORE = {
    "member": {"Asw": 0, "As": 230, "fy": 500},
    "code_units": {"fc": 45},
    "axial_force": {"N": 1500, "h": 600, "Asw": 600},
    "Vc_formula": {"As": 5000},
    "fyw_max": {"fyw": 500},
    "deduct_displaced": {"As_prime": 600, "d_prime": 50},
    "legs": {"b": 700, "Asw": 400, "s": 100},
    "Es": {"As": 9000, "curvature": 1e-6},
    "fy": {"Ms": 400, "N": 0, "w_dead": 50},
    "fc": {"surface": "rough"},
    "annex": {"As": 300},
    "As": {"Vu": 50},
    "C_Rd_c": {"Vu": 50},
    "cot_theta_min": {"Asw": 600, "s": 100},
    "cot_theta_max": {"cot_theta": 2},
    "stirrups_min": {"Asw": 60},
    "steel_min": {"fc": 20},
    "steel_max": {"As": 6000, "As_prime": 6000, "N": 0},
    "v_min_factor": {"As": 200, "rho": 0.001, "Vu": 50},
    "column_steel_min": {"bar_area": 50, "As": 200, "As_prime": 200, "member": "column"},
    "column_steel_share": {
        **{"bar_area": 55, "As": 330, "As_prime": 330, "N": 3000},
        **{"M2": 0, "Mx": 0, "My": 0, "e": 20, "length": 2000},
    },
    "leg_spacing_max": {"legs": 2},
    "column_steel_max": {"bar_area": 800, "As": 3000, "As_prime": 3000},
    "bound_h": {"h": 350, "d": 300},
}


@pytest.mark.parametrize("name", MODELS)
def test_each_input_changes_some_result_or_is_reported(name):
    model, silent = MODELS[name], []
    for key, declared in model.inputs.items():
        if key == model.section:
            continue
        more = {
            other: value
            for other, value in NEEDS_MORE.get(key, {}).items()
            if other in model.inputs
        }
        values = _trial_values(declared, model.typical.get(key))
        heard = False
        for base in (model.typical, model.typical | more):
            try:
                before = sweep.evaluate(model, **base)
            except sweep.InputError:
                continue
            heard = heard or any(
                _is_reported_or_changes(model, base, key, before, value) for value in values
            )
        silent += [] if heard else [key]
    assert not silent


@pytest.mark.parametrize("name", DESIGN)
def test_a_design_that_passes_in_a_study_passes_on_its_own(name, rng):
    model = MODELS[name]
    inputs = members(model, rng)
    config = {"model": name, "inputs": {"design": {"rows": inputs}}, "outputs": ["utilisation"]}
    study = sweep.dataset(config).compute()
    words = summaries.at_each_point(study)[0].values
    for row in range(0, COUNT, 5):
        alone = sweep.evaluate(model, **{key: values[row] for key, values in inputs.items()})
        assert summaries.at_each_point(alone)[0].item() == words[row]
