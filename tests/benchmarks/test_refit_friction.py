import numpy as np
import pandas as pd
import pytest

import sweep
from benchmarks.refit_friction import refit
from tests.helpers import uniform


@pytest.mark.exhaustive
def test_known_constants_come_back_and_a_biased_series_shows_when_held_out(tmp_path, rng):
    beams = pd.DataFrame(uniform(rng, 40, b=(150, 400), d=(200, 900), fc=(25, 90)))
    beams["a"], beams["As"] = beams["d"] * rng.uniform(2.5, 5, 40), 0.02 * beams["b"] * beams["d"]
    A = 1.2 * beams["fc"] ** 0.45 * (beams["a"] / beams["d"]) ** 0.3 / np.sqrt(1 + beams["d"] / 254)
    beams["V"] = sweep.evaluate("sliding_shear", **beams, A_f=A, B_f=0.5)["V"].values
    beams["lab"] = np.repeat(list("ABCD"), 10)
    beams.to_csv(tmp_path / "t.csv", index=False)
    np.testing.assert_allclose(
        refit(tmp_path / "t.csv", "V", "lab")[0], [1.2, 0.45, 0.3, 0.5], rtol=1e-4
    )
    beams.loc[:9, "V"] *= 1.3
    beams.to_csv(tmp_path / "t.csv", index=False)
    np.testing.assert_allclose(refit(tmp_path / "t.csv", "V", "lab")[2][:10], 1.3, rtol=1e-4)
