"""A program written against a release keeps working.

The recorded results guard against change. That they are right is tested in tests/kernels.
"""

import json
import math

import pytest

from kernels.catalogue import later_names_of
from tests.helpers import point
from tests.released.record import RECORD, interface

RELEASED, TODAY = json.loads(RECORD.read_text("utf-8")), interface()
# Recorded results that were wrong.
CORRECTED = {
    "dbn_shear": ("Vc", "V_max"),  # the cylinder strength stood for the prism strength
    "gvozdev_specimen": ("status",),  # a surface that is not admissible was ok
}
# Where the recorded search stopped on a flat minimum.
COARSE = {"truncated_wedge": ("theta", "k"), "shear_key": ("alpha", "beta", "k", "tensile_share")}
# Their `units` still takes "SI" and "US". It also takes a table, and its default is the study's.
UNITS_WIDENED = {("python", "export"), ("config", "Chart"), ("config", "Export")}


@pytest.mark.parametrize(
    "part, name", [(part, name) for part in TODAY for name in RELEASED[part]], ids=str
)
def test_nothing_is_removed_or_changed_and_nothing_new_is_required(part, name):
    old, new = RELEASED[part][name], TODAY[part][name]
    # What was required may become optional, as `model` is beside `[models]`.
    for key, facts in old.items():
        if (part, name) in UNITS_WIDENED and key.split()[0] == "units":
            continue
        assert key in new and (new[key] == facts or "required" in facts), key
    assert not [key for key, facts in new.items() if key not in old and "required" in facts]


@pytest.mark.parametrize("model", RELEASED["results"])
def test_each_model_gives_its_released_result(model):
    recorded = RELEASED["results"][model]
    found = point(model, **recorded["inputs"])
    for name, value in recorded["outputs"].items():
        if value is None:
            assert not math.isfinite(found[name])
        elif name not in CORRECTED.get(model, ()):
            within = 1e-5 if name in COARSE.get(model, ()) else 1e-9
            assert found[name] == pytest.approx(value, rel=within, abs=1e-15), name


@pytest.mark.parametrize("model", RELEASED["first names"])
def test_every_later_name_gives_way_to_a_users_own(model):
    today = {key.split()[1] for key in TODAY["models"][model]}
    assert today - {*RELEASED["first names"][model].split(), "As"} == {*later_names_of(model)}
