"""The aid, opened from disk in Chromium with every request blocked."""

import re
import shutil

import numpy as np
import pytest

import sweep
from tests import browser

pytestmark = pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
HOSTILE = "</script><!--<img src=x onerror=alert(1)> $x$ $$y$$"
AXES = dict(fc=[15, 30, 45], d=[400, 500, 600], As=[200, 900, 1600, 2300, 5000], Mu=[100, 300])
BEAMS = {
    "version": 2,
    "model": "aci318_flexure",
    "outputs": ["phi_M", "utilisation", "case"],
    "inputs": dict(b=300, fy=420, **AXES),
    "chart": [dict(x="As", y="phi_M", hue="d", select=dict(fc=30, Mu=300, d=[400, 600]))],
}
READ = """() => Object.fromEntries([
    ...[...document.querySelectorAll("#point p[id]")].map(it => [it.id, it.textContent]),
    ...[...document.querySelectorAll("#point td")].map(it => [it.dataset.name, it.textContent])])"""
CHOOSE = """([where, values]) => { for (const [name, value] of Object.entries(values)) {
    const list = document.querySelector(`#${where} [name="${name}"]`);
    list.value = value;
    list.dispatchEvent(new Event("change"));
}}"""
PLACE = """([x, y]) => {
    const {el, frame} = drawn.plot, box = el.getBoundingClientRect();
    return [box.x + frame.x_scale.compute(x), box.y + frame.y_scale.compute(y)];
}"""


def settled(page):
    page.wait_for_selector("body[aria-busy=false]", timeout=20_000)
    return page


def choose(page, where="pickers", **values):
    page.evaluate(CHOOSE, [where, values])
    return page.evaluate(READ)


def number(text):
    return float(text.split()[0])


def beam(**inputs):
    return sweep.evaluate("aci318_flexure", **dict(b=300, fy=420) | inputs)


def five_digits(value):
    return float(f"{float(value):.5g}")


@pytest.fixture(scope="module")
def open_aid(tmp_path_factory):
    pytest.importorskip("playwright")
    file = tmp_path_factory.mktemp("aid") / "aid.html"
    troubles = []
    with browser.opened("data:text/html,<canvas></canvas>") as page:
        page.context.set_offline(True)
        page.route(re.compile("^https?:"), lambda route: route.abort())
        page.on("pageerror", lambda error: troubles.append(error))
        page.on("console", lambda line: line.type == "error" and troubles.append(line.text))

        def opened(config, **keys):
            results = sweep.dataset(config) if isinstance(config, dict) else config
            page.set_viewport_size({"width": 1200, "height": 800})
            page.goto(sweep.export(results, file, overwrite=True, **keys).as_uri())
            return settled(page)

        yield opened
        assert not troubles
        assert {url for url in page.requested if not url.startswith("data:")} == {file.as_uri()}


def test_look_ups_the_chart_and_the_table_agree_with_evaluate(open_aid):
    page = open_aid(BEAMS)
    assert page.inner_text("#figure .held") == "For fc = 30 MPa; Mu = 300 kN·m"
    assert page.locator("#key li:not(.line)").all_inner_texts() == ["d = 400 mm", "d = 600 mm"]
    assert "Es = 200000 MPa" in page.inner_text("#basis") and "ACI 318-19" in page.inner_text(
        "#basis"
    )
    expected = beam(fc=30, Mu=300, As=np.c_[AXES["As"]], d=[400, 600])
    cells = page.eval_on_selector_all(
        ".block td.number", "all => all.map(it => [it.firstChild.data, it.textContent])"
    )
    assert [float(bare) for bare, _ in cells] == list(
        map(five_digits, expected["phi_M"].values.flat)
    )
    assert ["†" in whole for _, whole in cells] == list(expected["code_limit"].values.ravel() > 0)

    strength = beam(fc=30, As=2300, d=600)["phi_M"].item()
    page.mouse.click(*page.evaluate(PLACE, [2400, strength + 5]))
    assert page.evaluate(READ)["phi_M"] == f"{strength:.5g} kN·m"

    random, verdicts = np.random.default_rng(3), set()
    for _ in range(40):
        places = {name: int(random.integers(len(values))) for name, values in AXES.items()}
        point = beam(**{name: AXES[name][place] for name, place in places.items()})
        shown, limit = choose(page, **places), point["code_limit"]
        for name in ("phi_M", "utilisation"):
            assert number(shown[name]) == five_digits(point[name])
        assert ("outside" in shown["status"]) == (point["status"] == 1)
        assert shown["verdict"] == (
            "FAILS" if limit else ["PASS", "NOT VERIFIED"][int(point["status"])]
        )
        if limit:
            assert limit.attrs["flag_descriptions"].split("\n")[int(limit)] in shown["governs"]
        verdicts.add(shown["verdict"])
    assert verdicts == {"PASS", "FAILS", "NOT VERIFIED"}

    for roles in (dict(y="d", z="case"), dict(z="phi_M"), dict(x="utilisation", y="case", hue="")):
        choose(page, "roles", **roles)
        assert settled(page).locator("#trouble").is_hidden() and page.locator(".block td").count()


def test_a_failing_utilisation_never_reads_as_one(open_aid):
    strength = beam(d=500, As=1500, fc=30)["phi_M"].item()
    inputs = dict(
        b=300, fy=420, d=500, As=1500, fc=30, Mu=[strength * 0.999999, strength * 1.000001]
    )
    config = BEAMS | {"inputs": inputs, "chart": []}
    page = open_aid(config | {"derived": {"used": "Mu / phi_M"}}, units={"used": "%"})
    read = [[choose(page, Mu=i)[key] for key in ("verdict", "utilisation", "used")] for i in (0, 1)]
    assert read == [["PASS", "0.99999", "99.999 %"], ["FAILS", "1.0001", "100.01 %"]]


def test_text_stays_text_on_a_phone_and_on_paper(open_aid):
    mixes = {"rows": [{"label": HOSTILE, "fc": 30}, {"label": "$$z$$", "fc": 40}]}
    steel = {"values": [1000, 1500], "description": "$$a$$"}
    config = {"title": HOSTILE, "model": "aci318_flexure"}
    page = open_aid(config | {"inputs": dict(b=300, d=500, fy=420, mix=mixes, As=steel)})
    assert page.title() == page.inner_text("h1") == HOSTILE and HOSTILE in page.inner_text("#key")
    choose(page, "roles", x="mix", hue="")
    assert HOSTILE in settled(page).inner_text("#tables") and not page.locator("img").count()
    # The printable width of A4, which is less than that of Letter.
    for media, width in (("print", 688), ("screen", 390)):
        page.emulate_media(media=media)
        page.set_viewport_size({"width": width, "height": 800})
        page.wait_for_selector("body[aria-busy=false]")
        for _ in range(100):  # the chart is redrawn for a new width
            if (used := page.evaluate("document.documentElement.scrollWidth")) <= width:
                break
            page.wait_for_timeout(50)
        assert used == width


def test_a_solved_value_says_what_set_it(open_aid):
    steel = {"solve": "phi_M", "target": "Mu", "low": 100, "high": 6000, "permitted": True}
    inputs = dict(b=300, d=500, fc=30, fy=420, Mu=[20, 200, 900], As=steel)
    page = open_aid({"version": 2, "model": "aci318_flexure", "inputs": inputs})
    least, solved, none = (choose(page, Mu=i) for i in range(3))
    assert (
        number(least["As"]) == five_digits(1.4 / 420 * 300 * 500)
        and "minimum steel" in least["set-by"]
    )
    assert beam(d=500, fc=30, As=number(solved["As"]))["phi_M"] == pytest.approx(200, rel=5e-5)
    assert (none["As"], none["verdict"]) == ("–", "NO RESULT")


@pytest.mark.exhaustive
def test_a_search_shows_its_winner(open_aid):
    depths = list(range(300, 801, 50))
    inputs = dict(b=300, fc=30, fy=420, As=1500, d=depths, Mu=[150, 300])
    search = {"minimise": "d", "over": ["d"]}
    page = open_aid({"model": "aci318_flexure", "inputs": inputs, "optimise": search})
    for place, load in enumerate(inputs["Mu"]):
        permitted = beam(fc=30, As=1500, d=depths, Mu=load)["code_limit"].values == 0
        assert choose(page, Mu=place)["d"] == f"{depths[permitted.argmax()]} mm"


def test_a_schedule_opens_on_the_member_that_fails(open_aid, tmp_path):
    loads = tmp_path / "loads.csv"
    loads.write_text("beam,combination,Mu\nB1,dead,90\nB1,wind,120\nB2,dead,400\nB2,wind,50\n")
    cases = {"rows": str(loads), "by": "beam"}
    inputs = dict(b=300, d=500, fc=30, fy=420, As=1500, load=cases)
    page = open_aid({"model": "aci318_flexure", "inputs": inputs, "envelope": {"over": ["load"]}})
    shown, worst = page.evaluate(READ), beam(d=500, fc=30, As=1500, Mu=400)
    assert (shown["verdict"], number(shown["utilisation"])) == (
        "FAILS",
        five_digits(worst["utilisation"]),
    )
    assert page.locator("td.words").first.inner_text() == "PASS"


def test_each_of_several_models_has_its_own_verdict(open_aid):
    models, inputs = (
        ["aci318_flexure", "hsc_flexure", "ec2_flexure"],
        dict(b=300, d=500, As=1500, fc=60, fy=420),
    )
    own = [{}, dict(h=550, ft=4), dict(h=550)]
    page = open_aid({"model": models, "outputs": ["M"], "inputs": inputs | own[1]})
    shown = [choose(page, model=place) for place in range(3)]
    assert [number(each["M"]) for each in shown] == [
        five_digits(sweep.evaluate(model, **inputs, **more)["M"])
        for model, more in zip(models, own, strict=True)
    ]
    assert "no load was checked" in shown[0]["verdict"]
    assert sweep.evaluate(models[1], **inputs, **own[1])["status"] == 1
    assert shown[1]["verdict"] == "NOT VERIFIED"
    assert "stands beside a" in page.inner_text("#look-up")
