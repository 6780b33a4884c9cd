import json
import tomllib

import numpy as np
import pandas as pd
import pytest

import sweep
from benchmarks import validation
from kernels.catalogue import builtin_models
from tests.helpers import ROOT, command


@sweep.model(inputs={"x": "1", "y": "1"}, outputs={"R": "kN"})
def product(x, y):
    return x * y


def test_trends_groups_and_the_distribution(tmp_path, rng):
    x, y = np.arange(1.0, 21), np.tile([1.0, 2, 2, 1], 5)
    ratio = 1.5 - 0.03 * x
    table = pd.DataFrame(
        {"x": x, "y": y, "test": x * y * ratio, "series": ["$a$"] * 8 + ["b"] * 12}
    )
    table.to_csv(file := tmp_path / "t.csv", index=False)
    found = sweep.validate(product, file, test="test", output="R", by="series")
    np.testing.assert_allclose(found["trend"], [-1, 0], atol=1e-12)
    np.testing.assert_allclose(found["group_mean"], [ratio[:8].mean(), ratio[8:].mean()])
    assert found["group_cov"][1] == pytest.approx(ratio[8:].std(ddof=1) / ratio[8:].mean())
    assert found["group_unsafe_share"].values.tolist() == [0, 4 / 12]
    entry = tomllib.loads(f"x = {found['distribution'].item()}")
    samples = sweep.dataset({"model": product, "inputs": entry | {"y": 1}})["R"]
    assert samples.mean() == pytest.approx(ratio.mean(), rel=1e-3)
    line = ["validate", "product", file, "--test", "test", "--output", "R", "--by", "series"]
    shown = command(*line, "--out", tmp_path).stdout
    assert (
        "falls as x rises" in shown and "as y" not in shown and (tmp_path / "groups.png").exists()
    )
    assert json.loads(command(*line, "--json").stdout)["groups"][1]["group_n"] == 12


def test_the_docs_the_reference_and_the_report_share_their_figures(tmp_path):
    assert validation.page() == (ROOT / "docs" / "how-it-works" / "validation.md").read_text(
        "utf-8"
    )
    words = "mean 0.99, CoV 0.26"
    assert words in command("models", "sliding_shear").stdout
    with pytest.warns(sweep.SweepWarning, match="sliding_shear .*overrates"):
        sweep.run(
            {"model": "sliding_shear", "inputs": builtin_models()["sliding_shear"].typical},
            tmp_path,
        )
    report = (tmp_path / "report.html").read_text("utf-8")
    assert words in report and "friction=zhang" not in report


@pytest.mark.parametrize(
    ("inputs", "noted"),
    [
        ({"edition": 2014, "d": [300, 601]}, True),
        ({"edition": 2014, "d": [300, 600]}, False),
        ({"edition": 2019, "d": [300, 900]}, False),
        ({"edition": 2014, "d": 900, "Asw": 157, "s": 200, "fyw": 420}, False),
    ],
)
@pytest.mark.filterwarnings("ignore::sweep.SweepWarning")
def test_a_study_that_enters_an_overrated_region_gets_a_note(inputs, noted):
    inputs = dict(b=300, As=2000, fc=30, a=3000) | inputs
    for model in ({"model": "aci318_shear"}, {"models": {"shear": "aci318_shear"}}):
        notes = sweep.dataset(model | {"inputs": inputs}).attrs.get("notes", "")
        assert ("over 600 mm deep" in notes) == noted


def test_every_model_is_in_an_example():
    text = "".join(path.read_text("utf-8") for path in (ROOT / "configs").glob("*.toml"))
    assert [name for name in builtin_models() if f'"{name}"' not in text] == []
