import numpy as np
import pandas as pd

import sweep
from benchmarks.refit_effectiveness import fit, held_out
from tests.helpers import uniform


def test_known_constants_come_back_and_a_biased_author_shows_when_held_out(rng):
    beams = pd.DataFrame(uniform(rng, 24, fc=(20, 90), a=(400, 1200), w_load=(0, 400), Asw=(0, 90)))
    beams = beams.assign(b=200, h=600, d=540, As=6000, fy=500, s=200, fyw=500, w_support=0)
    span = np.minimum((beams["a"] - beams["w_load"] / 2) / 600, 1.5)
    stirrups = np.minimum(beams["Asw"] * 500 / (200 * 200 * beams["fc"]) / 0.045, 1)
    nu = 0.4 * (30 / beams["fc"]) ** 0.2
    nu *= np.exp(0.7 * beams["w_load"] / 1200 - 0.25 * span**2 * stirrups)
    tested = sweep.evaluate("plastic_shear", **beams, nu=nu)["V"].values
    np.testing.assert_allclose(fit(beams, tested), [0.4, 0.2, 0.7, 0.25], rtol=1e-5)
    authors = np.repeat(["A", "B"], 12)
    ratios = held_out(beams, tested * np.where(authors == "A", 1.3, 1), authors, (0.5,) * 4)
    np.testing.assert_allclose(ratios[:12], 1.3, rtol=1e-5)
