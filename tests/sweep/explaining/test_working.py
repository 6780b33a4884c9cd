import numpy as np
import pytest

import sweep
from kernels.catalogue import builtin_models
from sweep.engine.on_arrays import evaluate_points
from sweep.engine.recipe import ABSENT
from sweep.explaining.calculation import Calculation, discrepancies
from sweep.models.labels import limits_of
from tests.helpers import BEAM, command
from tests.sweep.explaining.points import points


@pytest.mark.parametrize("model", builtin_models().values(), ids=builtin_models())
@pytest.mark.parametrize("most", [120, pytest.param(400, marks=pytest.mark.exhaustive)])
def test_the_equations_and_the_margins_hold_to_the_kernel(model, most, rng):
    values = points(model, rng, 150 if model.section else 400)
    found = evaluate_points(model, values, may_be_absent=tuple(values)).values
    integrated = any(getattr(equation, "over", "") for equation in model.notes.equations)
    sound = np.flatnonzero(found["status"] <= 1)[: 30 if model.section else most]
    assert len(sound) >= 30
    for i in sound:
        given = {name: column[i] for name, column in values.items() if column[i] != ABSENT}
        calculation = Calculation(model, given, {name: found[name][i] for name in model.outputs})
        lines = calculation.lines()
        # An integral along the span is no Step. The curvature that it sums is one.
        main = "curvature" if model.name == "ec2_deflection" else next(iter(model.outputs))
        assert any(line.name == main and line.other is not None for line in lines)
        for line, apart in zip(lines, discrepancies(lines), strict=True):
            assert apart < (3e-5 if integrated else 1e-9), (line, given)
        if model.limits:
            broken = [
                limits_of(model).index(margin.limit) + 1
                for margin in calculation.margins()
                if margin.share < 0
            ]
            assert [*broken, 0][0] == found["code_limit"][i], given


def test_a_checker_can_follow_it(tmp_path):
    line = [
        "eval",
        "aci318_flexure",
        *(f"{k}={value}" for k, value in (BEAM | {"As": 300}).items()),
    ]
    shown = command(*line, "--explain", "--out", tmp_path / "a.html").stdout
    for words in (
        "0.85 × 30 × 300 × 19.608 / 1000",
        "150 kN",
        "holds",
        "BROKEN by 20.6%",
    ):
        assert words in shown and words in (tmp_path / "a.html").read_text("utf-8")
    assert "kip·ft" in command(*line, "--units", "US").stdout
    assert command(*line, "h=100", "--explain").exit_code == 2


def test_a_polygon_with_a_tendon_and_a_users_text():
    section = {"outline": [[0, 0], [400, 0], [300, 700], [50, 600]], "bars": [[200, 550, 500]]}
    section["tendons"] = [[200, 100, 600, 0.005]]
    working = sweep.explain("ec2_column", section=section, fc=60, fy=500, fp=1500, N=300, angle=20)
    assert str(working).count(": holds") == 3 and "BUT" not in str(working)
    own = sweep.model(inputs={"x": "mm"}, outputs={"y": "mm"}, source="<b>mine</b>", compiled=False)
    assert "&lt;b&gt;mine" in sweep.explain(own(lambda x: x), x=1)._repr_html_()
