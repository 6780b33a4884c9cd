"""A seeded walk over the controls, with each view, hover, click and download held to `evaluate`."""

import csv
import io
import itertools
import random
import re
import tomllib
from urllib.parse import parse_qs

import numpy as np
import pytest

import sweep
from sweep import units
from sweep.explorer.address import controls_at
from sweep.results import flags, selection
from sweep.results.display import Display
from tests.explorer_user import CONFIGS, User, text_of
from tests.helpers import point

pytestmark = pytest.mark.filterwarnings("ignore")


def us_beam_table(h, **given):
    return point("aci318_flexure", h=h, d=h - 63.5, code_units="US", **given)


def doubly_reinforced(rho, rho_prime, b, d, **given):
    found = point("aci318_flexure", b=b, d=d, As=rho * b * d, As_prime=rho_prime * b * d, **given)
    return found | {"R": found["phi_M"] * 1e6 / (b * d**2)}


def interaction_diagram(rho, b, h, **given):
    steel = rho * b * h / 2
    return point("ec2_flexure", b=b, h=h, As=steel, As_prime=steel, member="column", **given)


def joints(model, **given):
    return point("aci318_shear_friction" if "ACI" in model else "ec2_interface_shear", **given)


def flexure_or_shear(a_over_d, rho, b, d, fc, fy, **links):
    beam = {"b": b, "d": d, "fc": fc, "As": rho * b * d}
    moment = point("aci318_flexure", fy=fy, **beam)["M"]
    shear = point("aci318_shear", edition=2019, **beam, **links)["V"]
    mode = 1 if moment * 1e3 / (a_over_d * d) < shear else 2
    return {"flexure_M": moment, "shear_V": shear, "mode": mode}


def required_steel(Mu, As, **given):
    found = point("aci318_flexure", As=As, code_units="US", **given)
    assert found["phi_M"] >= Mu * (1 - 1e-6)
    less = point("aci318_flexure", As=As * 0.999, code_units="US", **given)
    assert less["phi_M"] < Mu or less["code_limit"]
    return {"As": As, "phi": found["phi"]}


SEARCH = {
    "version": 2,
    "model": "aci318_flexure",
    "outputs": ["phi_M"],
    "inputs": {
        "fc": 30,
        "fy": [420, 500],
        "Mu": [100, 200, 300, 2000],
        "b": [250, 300],
        "d": [400, 500, 600],
        "As": ["3Ø16", "3Ø20", "3Ø25", "4Ø25"],
    },
    "derived": {"volume": {"expr": "b * d + 80 * As", "unit": "mm²"}},
    "optimise": {"over": ["b", "d", "As"], "minimise": "volume"},
}


def search(**given):
    designs = []
    for b, d, bars in itertools.product(*(SEARCH["inputs"][name] for name in ("b", "d", "As"))):
        area = int(bars[0]) * np.pi * int(bars[2:]) ** 2 / 4
        found = point("aci318_flexure", b=b, d=d, As=area, **given)
        if found["status"] == found["code_limit"] == 0:
            designs.append(found | {"volume": b * d + 80 * area, "b": b, "d": d, "As_value": area})
    return min(designs, key=lambda design: design["volume"])


EXAMPLES = (
    us_beam_table,  # names on an axis, in US units
    doubly_reinforced,  # many long axes
    interaction_diagram,  # an axis on y, with gaps
    joints,  # several models, in panels
    flexure_or_shear,  # a map of joined models
    required_steel,  # a solved input
    search,
)


def take_a_step(user, rng):
    widgets = user.widgets

    def one_of(found):
        return rng.choice([widget for widget in found if widget.visible] or [None])

    action = rng.choice(
        ["menu"] * 4 + ["slide", "slide", "type", "type", "switch", "tick", "units"]
    )
    if action == "menu":
        menu = one_of([*widgets.menus.values(), widgets.more_y])
        outputs = user.page.source.outputs
        options = ["(none)"] * 3 + outputs if menu is widgets.menus["z"] else menu.options
        user.set(menu, [rng.choice(options)] if menu is widgets.more_y else rng.choice(options))
    elif action == "slide" and (slider := one_of(widgets.sliders.values())):
        reach = 12 if slider.start else slider.end
        user.set(slider, rng.randint(max(slider.start, -reach), reach))
    elif action == "type":
        box = one_of(widgets.boxes.values())
        numbers = [x for x in box.value.split(", ")[:3] if re.fullmatch(r"[-\d.]+", x)]
        user.set(box, ", ".join(f"{float(x) * rng.uniform(0.9, 1.1):.4g}" for x in numbers))
    elif action == "switch":
        switch = one_of(widgets.switches.values())
        user.set(switch, not switch.active, "active")
    elif action == "tick" and (ticks := one_of(widgets.ticks.values())):
        user.set(ticks, rng.sample(range(len(ticks.labels)), rng.randint(1, 2)), "active")
    elif action == "units":
        user.set(widgets.units, rng.choice(widgets.units.options))


def inputs_at(user, place, lines):
    """Return the inputs of a point, once the hover or the boxes are seen to state each."""
    page, inputs = user.page, {}
    for name, box in user.widgets.boxes.items():
        if constant := page.source.constants.get(name):
            inputs[name], held = page.controls.constants.get(name, constant.value), constant.unit
        else:
            inputs[name], held = place[name].item(), place[name].attrs.get("units", "1")
        stated = lines.get(name) or f"{box.value} {box.title[len(name) + 2 : -1]}".strip()
        if isinstance(inputs[name], str):
            assert stated == inputs[name]
        else:
            assert units.number(stated, held) == pytest.approx(inputs[name], rel=1e-4)
    return inputs


def check_downloads(user, config, index, inputs, expected, outputs):
    held = {name: user.page.scene.data[name].attrs.get("units", "1") for name in outputs}
    rows = list(csv.DictReader(io.StringIO(user.download("view.csv").decode("utf-8-sig"))))
    cells = {}
    for heading, cell in rows[index].items():
        name, _, unit = heading.partition(" [")
        cells[name] = f"{cell} {unit[:-1]}".strip()
    for name, constant in user.page.source.constants.items():
        assert units.number(cells[name], constant.unit) == pytest.approx(inputs[name])
    saved = config | tomllib.loads(user.download("chart.toml").decode())
    results, (table,) = sweep.dataset(saved), saved["chart"]
    display = Display.of(results, table.get("units"))
    there = selection.select(results, table["select"], display)
    there = there.isel({dim: selection.position(there[dim], inputs[dim]) for dim in there.dims})
    for name in outputs:
        assert units.number(cells[name], held[name]) == pytest.approx(expected[name], rel=1e-7)
        assert float(there[name]) == pytest.approx(expected[name], rel=1e-6)


def check_a_point(user, rng, reference, config):
    scene = user.page.scene
    number = rng.randrange(len(scene.panels))
    points, panel = user.points(number), scene.panels[number]
    placed = np.flatnonzero(np.isfinite(points["y"]) & (scene.codes[panel.points.ravel()] <= 1))
    if not placed.size:
        assert "Gaps" in text_of(user.page.warnings) or "left out" in text_of(user.page.warnings)
        return False
    chosen = rng.choice(placed)
    index = int(panel.points.ravel()[chosen])
    verdict, *hover = points["words"][chosen].split("\n")
    lines = dict(line.split(" = ", 1) for line in hover if " = " in line)
    place = scene.data.isel(scene.place_of(index))
    inputs = inputs_at(user, place, lines)
    solved = {"As": place["As"].item()} if reference is required_steel else {}
    expected = reference(**inputs, **solved)

    chart = user.page.board.plots[number].figure
    for side in ("x", "y"):
        axis = getattr(chart, f"{side}axis")[0]
        name, at = re.match(r"\w+", axis.axis_label.text)[0], points[side][chosen]
        assert name == (panel.output if side == "y" else user.widgets.menus["x"].value)
        if axis.major_label_overrides:
            assert axis.major_label_overrides[round(at)].text == inputs[name]
            continue
        held = place[name].attrs.get("units", "1")
        unit = re.search(r"\(([^()]*)\)$", axis.axis_label.text)[1] if held != "1" else "1"
        assert at * units.factor(unit, held) == pytest.approx((expected | inputs)[name], rel=1e-7)
        frame = getattr(chart, f"{side}_range")
        assert scene.own_keys or frame.start - 1e-9 <= at <= frame.end + 1e-9
    outputs = [name for name in lines if name in expected and name not in inputs]
    for name in outputs:
        if "flag_meanings" not in place[name].attrs:
            stated = units.number(lines[name], place[name].attrs.get("units", "1"))
            assert stated == pytest.approx(expected[name], rel=1e-4)
    if "code_limit" in expected:
        is_broken = bool(flags.is_broken(expected["code_limit"]))
        assert ("not permitted" in verdict) == is_broken
        assert panel.forbidden.ravel()[chosen] == (is_broken and scene.controls.code_limits)

    working = user.click(chosen, number)
    assert all(f"{name} = {words}" in working for name, words in lines.items())
    strength = next((name for name in ("phi_M", "V_design", "M") if name in expected), None)
    if strength:
        sheet = working.partition("Source:")[2]
        found = [
            float(x.replace("−", "-")) for x in re.findall(r"[-−]?\d+\.?\d*(?:e-?\d+)?", sheet)
        ]
        is_in_US_units = "kip" in sheet
        scale = 1 / (4.448222 if strength == "V_design" else 1.355818) if is_in_US_units else 1
        assert np.isclose(found, expected[strength] * scale, rtol=1e-3, atol=1e-3).any()
    if rng.random() < 0.3:
        check_downloads(user, config, index, inputs, expected, outputs)
    return True


def walk(reference, steps, share_drawn=0.0):
    name, rng = reference.__name__, random.Random(f"{reference.__name__} {steps}")
    is_own = reference is search
    config = SEARCH if is_own else tomllib.loads((CONFIGS / f"{name}.toml").read_text("utf-8"))
    user, checked = User(SEARCH if is_own else name), 0
    for _ in range(steps):
        page = user.page
        if not page.scene:  # no chart is left standing, and the page says why
            assert text_of(page.problem).strip() and not page.board.box.children
            if rng.random() < 0.7:
                user = User(SEARCH if is_own else name, page.query)
        else:
            again = controls_at(page.source, parse_qs(page.query))
            assert page.source.data(again)["status"].equals(page.scene.data["status"])
            assert again.constants == pytest.approx(page.controls.constants)
            is_checked = check_a_point(user, rng, reference, config)
            if is_checked and rng.random() < share_drawn:
                page.download("chart.png")
                assert page.problem.text or page.file.data["name"] == ["chart.png"]
            checked += is_checked
        take_a_step(user, rng)
    assert checked > steps / 3


def test_a_short_walk():
    walk(us_beam_table, 12)


@pytest.mark.exhaustive
@pytest.mark.parametrize("reference", EXAMPLES)
def test_a_long_walk(reference):
    walk(reference, 80, share_drawn=0.03)
