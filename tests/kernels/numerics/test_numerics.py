import math

import numpy as np
import pytest

from kernels.flexure.aci318_flexure import aci318_flexure
from kernels.jit import compiled
from kernels.numerics import elementary
from kernels.numerics.crossing import first_crossing_finder
from kernels.numerics.roots import root_finder

flexure = compiled(aci318_flexure.function)


def test_elementary_functions_match_the_c_library(rng):
    for x, y in zip(10 ** rng.uniform(-6, 4, 2000), rng.uniform(0.1, 2, 2000), strict=True):
        assert elementary.log(x) == pytest.approx(math.log(x), rel=1e-15)
        assert elementary.power(x, y) == pytest.approx(x**y, rel=1e-14, abs=0)
        assert elementary.cube_root(x) == pytest.approx(math.cbrt(x), rel=1e-15, abs=0)
    for angle in rng.uniform(-90, 90, 2000):
        assert elementary.sin_degrees(angle) == pytest.approx(
            math.sin(math.radians(angle)), abs=1e-15
        )
    assert elementary.power(0.0, 0.5) == 0 and math.isnan(elementary.power(-1.0, 0.5))


def test_a_root_is_found_only_inside_a_bracket():
    find = root_finder(compiled(lambda x, args: x**3 - args[0]))
    assert find(0.0, -2.0, 2.0, 6.0, (2.0,)) == pytest.approx(2 ** (1 / 3), rel=1e-12)
    assert math.isnan(find(2.0, 6.0, 3.0, 25.0, (2.0,)))


@compiled
def counted_excess(x, args):
    calls, by_depth, target = args
    calls[0] += 1
    d, As = (x, 2000.0) if by_depth else (500.0, x)
    nan = math.nan
    return (
        flexure(300.0, d, As, 30.0, 420.0, 0.0, nan, 2e5, nan, nan, 0, nan, nan, 0, 0)[0] - target
    )


def test_inverse_design_of_a_monotonic_response_takes_at_most_30_evaluations():
    first_crossing = first_crossing_finder(counted_excess)
    for by_depth, low, high in ((False, 100.0, 8000.0), (True, 150.0, 2000.0)):
        for target in np.linspace(1, 1700, 2000):
            calls = np.zeros(1)
            first_crossing(low, high, (calls, by_depth, target))
            assert calls[0] + 2 <= 30  # the engine evaluates the answer, or both bounds, again
