import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx

import sweep
from tests.helpers import point, sections, uniform
from tests.kernels.sections.samples import (
    AS_NAMED,
    BOX,
    ELL,
    RECTANGLE,
    UNFACTORED,
    as_actions,
    moved,
)
from tests.references import fibres

KIP, KIP_FT = 4.4482216152605, 1.3558179483314
MODELS = pytest.mark.parametrize("model", ["aci318_column", "ec2_column"])


def test_structurepoints_tied_column():
    column = dict(b="16 in", h="16 in", n_b=4, n_h=2, cover_to_centre="2.5 in", bar_area="1 in2")
    column |= dict(fc="5 ksi", fy="60 ksi", code_units="US")
    found = sweep.evaluate(
        "aci318_column", **column, N=np.array([957.4, 649.1, 416.8, 190.7, 0]) * KIP
    )
    assert_allclose(found["M"][:4] / KIP_FT, [261.33, 338.54, 385.81, 318.61], rtol=2e-4)
    assert found["phi_M"].values[4] / KIP_FT == approx(213.96, rel=3e-4)  # it rounds c to 3.25 in
    assert found["phi_N_cap"].values[0] / KIP == approx(797.7, abs=0.05)


def two_layers(b, h, d, As, d_prime, As_prime, **_):
    bars = [[b / 2, h - d, As], [b / 2, h - d_prime, As_prime]]
    return {"outline": [[0, 0], [b, 0], [b, h], [0, h]], "bars": bars}


def test_two_layers_agree_with_the_released_models(rng):
    beams = sections(rng, 60, fc=(20, 90))
    polygons = [two_layers(**{k: v[i] for k, v in beams.items()}) for i in range(60)]
    common = dict(section=polygons, fc=beams["fc"], fy=beams["fy"])
    new, old = (
        sweep.evaluate("aci318_column", **common, deduct_displaced=False),
        sweep.evaluate("aci318_flexure", **beams),
    )
    for name in ("M", "phi", "c", "eps_s"):
        assert_allclose(new[name], old[name], rtol=1e-8)
    ends = sweep.evaluate("ec2_column", **common)
    N = (ends["N_min"] + rng.random(60) ** 0.7 * (ends["N_max"] - ends["N_min"])).values
    new, old = (
        sweep.evaluate("ec2_column", **common, N=N),
        sweep.evaluate("ec2_flexure", **beams, N=N),
    )
    assert (new["c"] > beams["h"]).sum() > 3
    for name in ("M", "M_min", "c"):
        assert_allclose(new[name], old[name], rtol=1e-7)


@pytest.mark.parametrize("section", [RECTANGLE, ELL], ids=["rectangle", "L"])
@pytest.mark.parametrize("deduct", [False, True])
def test_aci_under_biaxial_bending_against_fibres(rng, section, deduct):
    planes = zip(rng.uniform(0, 360, 25), rng.uniform(0.15, 0.9, 25), strict=True)
    actions, M = as_actions(
        [fibres.aci_failure(section, *plane, 40, 420, deduct) for plane in planes]
    )
    found = sweep.evaluate(
        "aci318_column", section=section, fc=40, fy=420, deduct_displaced=deduct, **actions
    )
    # Where a bar enters the block, the deduction lets two planes carry one force.
    assert (~np.isclose(found["M"], M, rtol=1e-6)).sum() <= 2 * deduct
    assert_allclose(found["M"], M, rtol=1e-3)


@pytest.mark.parametrize("section", [RECTANGLE, ELL, BOX], ids=["rectangle", "L", "box"])
@pytest.mark.parametrize("fc", [30, 75])
def test_the_pivot_region_and_tendons_against_fibres(rng, section, fc):
    theta, depth = rng.uniform(0, 360, 20), np.linspace(0.2, 2, 20)
    planes = zip(theta, depth, strict=True)
    actions, M = as_actions(
        [fibres.ec2_failure(section, *plane, fc, 500, 1600) for plane in planes]
    )
    found = sweep.evaluate(
        "ec2_column", section=section, fc=fc, fy=500, fp=1600, **UNFACTORED, **actions
    )
    # A plane may lie on the near side of a curve that does not surround the origin.
    is_least = np.isclose(found["M_min"], M, rtol=1e-5)
    assert_allclose(np.where(is_least, found["M_min"], found["M"]), M, rtol=1e-5)
    assert_allclose(found["theta"][~is_least], theta[~is_least], atol=1e-2)


@pytest.mark.parametrize("fc", [30, 90])
def test_a_tube_is_a_true_circle(fc):
    def ring(count, same_area=True):
        turn = np.linspace(0, 2 * np.pi, count, endpoint=False)
        scale = np.sqrt(turn[1] / np.sin(turn[1])) if same_area else 1
        return scale * np.column_stack([np.sin(turn), np.cos(turn)])

    tube = {"outline": 500 * ring(800), "holes": [300 * ring(200)]}
    tube["bars"] = [[*centre, 491] for centre in 440 * ring(10, False)]
    named = dict(shape="circle", D=1000, D_inner=600, n_bars=10, cover_to_centre=60, bar_area=491)
    common = dict(fc=fc, fy=500, N=np.linspace(-1500, 330 * fc, 30), angle=11)
    polygon = sweep.evaluate("ec2_column", section=tube, **common)
    assert_allclose(sweep.evaluate("ec2_column", **named, **common)["M"], polygon["M"], rtol=1e-5)


FLANGED = dict(b=200, h=800, hf=150, n_b=2, n_top=3, n_h=3, cover_to_centre=50, bar_area=300)
WEB = [[-50, 400], [50, 400]]
T_TOP = [[100, 650], [300, 650], [300, 800], [-300, 800], [-300, 650], [-100, 650]]
TOP_BARS, BOTTOM_BARS = [[-250, 750], [0, 750], [250, 750]], [[-50, 50], [50, 50]]
SHAPES = {
    "T": (dict(bf=600), [[-100, 0], [100, 0], *T_TOP], [], [*BOTTOM_BARS, *WEB, *TOP_BARS]),
    "L": (
        dict(bf=600),
        [[-100, 0], [100, 0], [100, 650], [500, 650], [500, 800], [-100, 800]],
        [],
        [*BOTTOM_BARS, *WEB, [-50, 750], [200, 750], [450, 750]],
    ),
    "I": (
        dict(bf=600, bf_bottom=400, hf_bottom=200),
        [[-100, 200], [-200, 200], [-200, 0], [200, 0], [200, 200], [100, 200], *T_TOP],
        [],
        [[-150, 50], [150, 50], *WEB, *TOP_BARS],
    ),
    "box": (
        dict(b=600, tw=120),
        [[-300, 0], [300, 0], [300, 800], [-300, 800]],
        [[[-180, 150], [180, 150], [180, 650], [-180, 650]]],
        [[-250, 50], [250, 50], [-250, 400], [250, 400], *TOP_BARS],
    ),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_a_named_shape_is_its_polygon(shape):
    sizes, outline, holes, bars = SHAPES[shape]
    section = dict(outline=outline, holes=holes, bars=[[*centre, 300] for centre in bars])
    common = dict(fc=30, fy=500, N=800, angle=np.arange(0, 360, 25))
    named = sweep.evaluate("ec2_column", shape=shape, **FLANGED | sizes, **common)
    assert_allclose(
        named["M"], sweep.evaluate("ec2_column", section=section, **common)["M"], rtol=1e-8
    )
    assert (named["status"] == 0).all()


@MODELS
def test_turning_mirroring_and_shifting_change_nothing(rng, model):
    common = dict(fc=45, fy=500, N=rng.uniform(-300, 5000, 40))
    angle = rng.uniform(0, 360, 40)
    expected = sweep.evaluate(model, section=ELL, angle=angle, **common)["M"]
    for turn in rng.uniform(0, 360, 4):
        sin, cos = np.sin(np.radians(turn)), np.cos(np.radians(turn))
        for mirror in (1, -1):
            matrix = np.array([[cos, sin], [-sin, cos]]) @ np.diag([mirror, 1])
            section = moved(ELL, matrix, rng.uniform(-1e5, 1e5, 2))
            found = sweep.evaluate(model, section=section, angle=mirror * angle + turn, **common)
            assert_allclose(found["M"], expected, rtol=1e-7)


def random_sections(rng, count, shapes):
    drawn = uniform(
        rng, count, b=(250, 900), h=(500, 1500), D=(400, 2000), fc=(20, 90), fy=(280, 690)
    )
    drawn |= uniform(
        rng, count, cover_to_centre=(40, 80), angle=(0, 360), rho=(0.003, 0.04), hf=(100, 200)
    )
    drawn |= {name: rng.integers(2, 5, count) for name in ("n_b", "n_h")}
    drawn["angle"][::5] = np.round(drawn["angle"][::5] / 45) * 45
    drawn |= dict(shape=rng.choice(shapes, count), n_bars=rng.integers(4, 12, count), tw=100)
    return drawn | dict(
        bf=drawn["b"] * rng.uniform(1, 3, count), D_inner=drawn["D"] * rng.choice([0, 0.5], count)
    )


@MODELS
def test_no_false_no_solution_from_pure_tension_to_squash(rng, model):
    drawn = random_sections(rng, 100_000, ["rectangle", "circle", "I", "box"])
    ends = sweep.evaluate(model, **drawn, outputs=["N_min", "N_max"])
    share = rng.random(100_000)
    share[:20_000] = np.abs(rng.integers(2, size=20_000) - 10 ** rng.uniform(-14, -1, 20_000))
    share[:1000] = share[:1000].round()
    N = (ends["N_min"] + share * (ends["N_max"] - ends["N_min"])).values
    found = sweep.evaluate(model, **drawn, N=np.nan_to_num(N))
    assert (found["status"] == 3).sum() == 0 and (found["status"] <= 1).mean() > 0.99


@MODELS
@pytest.mark.exhaustive
def test_an_unsymmetric_section_has_a_solution_wherever_a_plane_gives_one(rng, model):
    """Any failure, turned a little, shows a direction and a force that can be carried."""
    drawn = random_sections(rng, 20_000, ["T", "L"]) | {"n_top": rng.integers(0, 6, 20_000)}
    drawn |= dict.fromkeys(["tw", "bf_bottom", "hf_bottom"])  # a T and an L have none
    drawn |= {"deduct_displaced": False} if model.startswith("aci") else {}
    ends = sweep.evaluate(model, **drawn, outputs=["N_min", "N_max"])
    N = (ends["N_min"] + rng.random(20_000) * (ends["N_max"] - ends["N_min"])).values
    around = np.linspace(0, 360, 24, endpoint=False)[:, None]
    found = sweep.evaluate(model, **drawn | {"angle": drawn["angle"] + around}, N=np.nan_to_num(N))
    solved, needs_moment = (found["status"] <= 1).values, (found["M_min"] > 0).values
    surrounds = (solved & ~needs_moment).any(0)
    assert (solved[:, surrounds] & ~needs_moment[:, surrounds]).mean() > 0.999
    # Otherwise the directions that are carried are one fan, with no gap.
    assert ((solved != np.roll(solved, 1, 0)).sum(0) > 2).mean() < 1e-3 < needs_moment.mean()


@MODELS
@pytest.mark.parametrize("geometry", [AS_NAMED, {"section": ELL}], ids=["rectangle", "L"])
def test_actions_on_the_design_surface_have_a_utilisation_of_one(rng, model, geometry):
    common, scale = dict(fc=30, fy=500, **geometry), rng.uniform(0.2, 3, 200)
    N = np.append(0, rng.uniform(-500, 4300, 199))
    on = sweep.evaluate(model, **common, N=N, angle=rng.uniform(0, 360, 200))
    phi = on["phi"].values if "phi" in on else 1
    actions = {"N": N, "Mx": on["Mx"].values, "My": on["My"].values}
    solved = on["status"].values <= 1
    actions = {name: (action * phi * scale)[solved] for name, action in actions.items()}
    found = sweep.evaluate(f"{model}_check", **common, **actions)
    assert solved.mean() > 0.9
    assert_allclose(found["utilisation"], scale[solved], rtol=1e-7 if "ec2" in model else 1e-4)


def test_the_ends_of_a_check():
    As, common = 8 * 491, dict(fc=30, fy=420, **AS_NAMED)
    found = sweep.evaluate("aci318_column_check", **common, N=[0, 3000, -1000])
    cap = 0.65 * 0.8 * (0.85 * 30 * (240e3 - As) + 420 * As)
    assert_allclose(found["utilisation"], [0, 3e6 / cap, 1e6 / (0.9 * 420 * As)], rtol=1e-8)
    squash = (20 * 240e3 + 420 / 1.15 * As) / 1e3
    found = sweep.evaluate("ec2_column_check", **common, N=np.array([0.5, 0.98]) * squash)
    # At e0 = 20 mm, the squash load is out of reach. The strength there is that of `ec2_column`.
    reached = found["N"].values / found["utilisation"].values
    about_y = sweep.evaluate("ec2_column", **common, N=reached, angle=90)
    assert_allclose(about_y["M"], 0.02 * reached, rtol=1e-7)
    assert found["code_limit"].values.tolist() == [0, 1]  # the second cannot take e0 as well


@pytest.mark.exhaustive
def test_the_least_steel_and_the_fewest_bars():
    inputs = dict(shape="circle", D=600, cover_to_centre=60, fc=30, fy=500, N=1500, Mx=[50, 450])
    search = dict(solve="utilisation", target=1, meet="at_most", permitted=True)

    def solved(**more):
        return sweep.dataset({"model": "ec2_column_check", "inputs": inputs | more}).compute()

    found = solved(bar_area=314, n_bars=search | dict(low=4, high=40))
    scan = sweep.evaluate(
        "ec2_column_check", **inputs | {"Mx": 450}, bar_area=314, n_bars=range(4, 41)
    )
    assert found["n_bars"].values.tolist() == [
        4,
        4 + int(np.argmax(scan["utilisation"].values <= 1)),
    ]
    assert point("ec2_column", **AS_NAMED | {"n_b": 2.5}, fc=30, fy=500)["status"] == 2


@pytest.mark.parametrize(
    "model, name, border, clause",
    [
        ("aci318_column", "rho", (0.0101, 0.0099), "10.6.1.1"),
        ("aci318_column", "rho", (0.08, 0.0801), "10.6.1.1"),
        (
            "aci318_column",
            "N",
            np.array([0.9999, 1.0001]) * 0.8 * 240 * (25.5 * 0.98 + 10),
            "22.4.2",
        ),
        ("aci318_column", "transverse", ("tied", "spiral"), "10.7.3.1"),
        ("ec2_column", "rho", (0.00201, 0.00199), "9.5.2_2"),
        ("ec2_column", "rho", (0.04, 0.0401), "9.5.2_3"),
        ("ec2_column", "N", (5000, 6700), "6.1_4"),
    ],
)
def test_the_limits(model, name, border, clause):
    column = dict(b=400, h=600, n_b=2, n_h=2, cover_to_centre=60, rho=0.02, fc=30, fy=500)
    limit = sweep.evaluate(model, **column | {name: list(border)})["code_limit"]
    assert limit[0] == 0 and clause in limit.attrs["flag_meanings"].split()[int(limit[1])]


@MODELS
def test_a_rectangles_closed_form_agrees_with_the_integral_of_its_polygon(rng, model):
    def polygon(b, h, n_b, n_h, cover_to_centre, bar_area):
        xs = np.linspace(cover_to_centre, b - cover_to_centre, int(n_b))
        ys = np.linspace(cover_to_centre, h - cover_to_centre, int(n_h))
        bars = [[x, y, bar_area] for x in xs for y in ys if x in xs[[0, -1]] or y in ys[[0, -1]]]
        return {"outline": [[0, 0], [b, 0], [b, h], [0, h]], "bars": bars}

    sizes = dict(b=(400, 900), h=(400, 1500), cover_to_centre=(30, 70), bar_area=(80, 800))
    named = {name: rng.uniform(*bounds, (60, 1)) for name, bounds in sizes.items()}
    named |= {name: rng.integers(2, 8, (60, 1)) for name in ("n_b", "n_h")}
    polygons = [[polygon(**{k: values[i, 0] for k, values in named.items()})] for i in range(60)]
    rest = dict(fc=rng.uniform(20, 90, (60, 1)), fy=rng.uniform(250, 690, (60, 1)))
    ends = sweep.evaluate(model, **named, **rest)
    low, high = ends["N_min"].values, ends["N_max"].values
    rest["N"] = low + rng.uniform(0.001, 0.999, (60, 100)) * (high - low)
    rest["angle"] = rng.choice([-90, 0, 90, 180, 270, 450], (60, 100))
    ours, theirs = (
        sweep.evaluate(model, **geometry, **rest) for geometry in (named, {"section": polygons})
    )
    for name in ours:
        assert_allclose(ours[name], theirs[name], rtol=1e-7, atol=1e-7, err_msg=name)
