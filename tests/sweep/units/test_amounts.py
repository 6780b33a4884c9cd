"""However a value is given, it keeps its unit. An attribute that may be stale is not trusted."""

import json

import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import sweep
from tests.helpers import BEAM, command

Quantity = pint.UnitRegistry().Quantity
SIZES = {
    "d": {"mm": 1, "cm": 10, "m": 1e3, "in": 25.4, "ft": 304.8},
    "As": {"cm**2": 100, "in**2": 645.16, "m**2": 1e6},
    "fy": {"psi": 6.894757293168e-3, "GPa": 1e3, "kgf/cm**2": 0.0980665},
}


def moment(b, d, As, fc, fy):
    return As * fy * (d - As * fy / (1.7 * fc * b)) / 1e6


def forms(x, unit):
    return [
        f"{x!r} {unit}",
        [f"{x!r} {unit}"],
        Quantity(x, unit),
        Quantity(np.array([x]), unit),
        [Quantity(x, unit)],
        xr.DataArray(x, attrs={"units": unit}),
        xr.DataArray([x], dims="case", attrs={"units": unit}),
        xr.DataArray(Quantity(np.array([x]), unit), dims="case"),
    ]


def caption(data, **keys):
    return sweep.chart(data, **keys).texts[1].get_text()


@pytest.mark.filterwarnings("ignore::sweep.SweepWarning")
@pytest.mark.parametrize("name", SIZES)
def test_every_way_of_giving_a_value_keeps_its_unit(rng, tmp_path, name):
    model, others = "aci318_flexure", {k: fixed for k, fixed in BEAM.items() if k != name}
    words, file = [f"{k}={fixed}" for k, fixed in others.items()], tmp_path / "t.csv"
    for unit, size in SIZES[name].items():
        value = BEAM[name] * rng.uniform(0.8, 1.2)
        x, found = value / size, []
        for form in (*forms(x, unit), {"values": [x], "unit": unit}):
            found.append(sweep.dataset({"model": model, "inputs": others | {name: form}})["M"])
        for form in forms(x, unit):
            found.append(sweep.evaluate(model, **others, **{name: form})["M"])
            if not isinstance(form, list) or not isinstance(form[0], str):
                frame = pd.DataFrame([others | {"Mt": 1}])
                found.append(
                    sweep.validate(model, frame, test="Mt", output="M", **{name: form})["predicted"]
                )
        found.append(
            sweep.dataset({"model": {"name": model, name: Quantity(x, unit)}, "inputs": others})[
                "M"
            ]
        )
        found.append(
            json.loads(command("eval", model, *words, f"{name}={x!r} {unit}", "--json").stdout)["M"]
        )
        for table, more in (
            (f"{name} [{unit}]\n{x!r}", []),
            (f"{name}\n{unit}\n{x!r}", []),
            (f"{name}\n{x!r} {unit}", []),
            (f"own\n{x!r}", [f"{name}=own [{unit}]"]),
            (f"own ({unit})\n{x!r}", [f"{name}=own*1"]),
        ):
            file.write_text(table)
            rows = command("eval", model, *words, *more, "--table", file, "--json").stdout
            found.append(json.loads(rows)[0]["M"])
        assert_allclose(
            [np.asarray(result).item() for result in found],
            moment(**others, **{name: value}),
            rtol=1e-11,
        )


def test_data_arrays_that_share_a_dimension_move_together(tmp_path):
    b, d = (
        xr.DataArray(lengths, {"size": ["A", "B"]}, attrs={"units": "cm"})
        for lengths in ([30, 40], [50, 60])
    )
    config = {"model": "aci318_flexure", "inputs": dict(b=b, d=d, As=200, fc=[30, 40], fy=420)}
    with pytest.warns(sweep.SweepWarning, match="multiplied by 10"):
        found = sweep.run(config, tmp_path)
    assert found["M"].dims == ("size", "fc") and found["size"].values.tolist() == ["A", "B"]
    assert_allclose(found["M"].sel(fc=30), [41.539, 50.054], atol=5e-4)
    assert sweep.dataset(json.loads(found.attrs["config"])).equals(found)
    assert "b = 30, 40 cm along size" in caption(found, x="fc", y="M", hue="size")


def test_rows_may_repeat_a_value_and_hold_options():
    rows = [dict(b=300, d="45 cm", member="slab"), dict(b=300, d="50 cm", member="beam")]
    inputs = dict(size={"rows": rows}, As=400, fc=30, fy=420)
    found = sweep.dataset({"model": "aci318_flexure", "inputs": inputs})
    assert_allclose(found["M"], moment(300, np.array([450, 500]), 400, 30, 420))
    assert (found["code_limit"] == 0).values.tolist() == [True, False]


def test_an_attribute_that_rescales_is_pointed_out_and_a_stale_one_is_named():
    d = xr.DataArray([18.0], dims="depth", attrs={"units": "in"})
    with pytest.warns(sweep.SweepWarning, match="d was multiplied by 25.4.*assign_attrs"):
        sweep.evaluate("aci318_flexure", **BEAM | {"d": d})
    result = sweep.evaluate("aci318_flexure", **BEAM | {"d": [400, 500]})
    with xr.set_options(keep_attrs=True):
        As = 0.01 * 300 * result["d"]
    with pytest.raises(sweep.InputError, match=r"attribute units = 'mm'.*As.assign_attrs"):
        sweep.evaluate("aci318_flexure", **BEAM | {"As": As})


def test_a_variable_that_inherits_a_unit_is_not_scaled(tmp_path):
    result = sweep.evaluate("aci318_flexure", **BEAM | {"d": [400, 500]})
    with xr.set_options(keep_attrs=True):
        result["u"] = 200 / result["phi_M"]
    with pytest.warns(sweep.SweepWarning, match="u has the attributes of phi_M"):
        table = pd.read_csv(sweep.export(result, tmp_path / "u.csv", units="US"))
    assert_allclose(table.filter(regex="^u").squeeze(), result["u"])


@pytest.mark.parametrize("dim", ["fc", "mix"])
def test_the_caption_of_joined_results_says_only_what_is_true(dim):
    parts = [
        sweep.evaluate("aci318_flexure", **BEAM | {"fc": fc, "d": [400, 500]}) for fc in (30, 60)
    ]
    joined = xr.concat(parts, pd.Index([30.0, 60.0], name=dim), data_vars="all")
    assert "fc = 30" not in caption(joined, x="d", y="M", hue=dim)
    assert "fc = 30" not in caption(joined, x="d", y="M", select={dim: 60})
    assert "fc = 30" in caption(parts[0], x="d", y="M")


def test_an_expression_with_no_factor_is_converted_to_the_unit_that_it_states():
    inputs = dict(b="14 in", fc="4 ksi", fy="60 ksi", As="3 in**2", d="18 in", code_units="US")
    derived = {
        "Mk": {"expr": "phi_M", "unit": "kip*ft"},
        "R": {"expr": "phi_M / (b * d**2)", "unit": "psi"},
        "Rpsi": {"expr": "phi_M * 1e6 / (b * d**2) * 145.04", "unit": "psi"},
        "ratio": "Mk / phi_M",
    }
    config = {"model": "aci318_flexure", "inputs": inputs, "derived": derived}
    with pytest.warns(sweep.SweepWarning, match="^Version 2 would give other numbers for Rpsi"):
        found = sweep.dataset(config).compute()
    M = 0.9 * 180 * (18 - 180 / (1.7 * 4 * 14))
    assert_allclose([found["Mk"], found["R"], found["ratio"]], [M / 12, M * 1e3 / (14 * 18**2), 1])
    assert_allclose(found["Rpsi"], found["R"], rtol=1e-4)
    inputs["As"] = dict(solve="Mk", target=M / 12, low=100, high=3000)
    assert_allclose(sweep.dataset(config)["As"], 3 * 645.16)
    derived["odd"] = {"expr": "phi_M / b", "unit": "psi"}
    with pytest.warns(sweep.SweepWarning, match="odd is labelled psi, but is not converted"):
        sweep.dataset(config)
