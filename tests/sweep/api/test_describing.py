"""What the library says of its models, and of an expression in place of a number."""

import re

import pandas as pd
import pytest

import sweep
from tests.helpers import BEAM, command, study


def test_python_says_what_the_command_does():
    models = sweep.list_models()
    assert f"{models}\n" == command("models").stdout
    assert f"{models['aci318_shear']}\n" == command("models", "aci318_shear").stdout
    assert models._repr_html_().count("<tr>") == len(models) + 1


def test_a_users_text_stays_text():
    @sweep.model(inputs={"x": sweep.Input("mm", "<b>x</b>")}, outputs={"y": "mm"}, source="`<i>`")
    def marked_up(x):
        return x

    page = sweep.describe(marked_up)._repr_html_()
    assert "&lt;b&gt;x" in page and "<b>" not in page and "<i>" not in page


@pytest.mark.parametrize("text", ["0.9*h", "h - 50", "500 - 50", "0.9 * h"])
def test_an_expression_in_place_of_a_number(text):
    shown = f'{{ expr = "{text}" }}'
    for inputs in (
        {"d": text},
        {"d": {"value": text}},
        {"d": [400, text]},
        {"d": [400, {"expr": text}]},
        {"d": {"start": 300, "stop": text, "num": 3}},
        {"d": None, "size": {"rows": [{"d": 400}, {"d": text}]}},
        {"d": None, "size": {"rows": pd.DataFrame({"d": [400, text]})}},
        {"d": {"expr": "own"}, "own": text},
    ):
        with pytest.raises(sweep.InputError, match=re.escape(shown)):
            sweep.dataset(study(inputs=inputs))
    settings = [{"name": "aci318_flexure", "d": text}]
    with pytest.raises(sweep.InputError, match=re.escape(shown)):
        sweep.dataset(study(model=settings, inputs={"d": None}))
    for value in (text, [400, text], {"expr": text}):
        with pytest.raises(sweep.InputError, match="Work a formula out first"):
            sweep.evaluate("aci318_flexure", **BEAM | {"d": value})
    pairs = (f"{name}={value}" for name, value in (BEAM | {"d": text}).items())
    assert shown in command("eval", "aci318_flexure", *pairs).stderr
