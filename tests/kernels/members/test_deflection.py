"""What the tables leave out: continuous spans, point loads, partitions, creep and shrinkage."""

import numpy as np
import pytest
from matplotlib.text import Text
from scipy.optimize import brentq

import sweep
from tests.helpers import point
from tests.references import beams

TEE = dict(b=300, h=600, d=540, As=1800, As_prime=400, d_prime=50, bf=900, hf=150, fc=30, span=8000)
LONG_TERM = dict(Ec=33_000, ft=2.9, creep=2, eps_cs=0.0004)
SPANS = {
    "simple": {},
    "end_span": dict(hogging=0.1, As_support=2000),
    "interior_span": dict(hogging=0.08, hogging_far=0.05, As_support=1500),
}


def by_elements(w, w_max, P, P_max, hogging=0, hogging_far=0, As_support=1):
    concrete = dict(E=11_000, ft=2.9, eps_cs=0.0004)
    sagging = beams.mean_curvature(
        lambda z: np.where(z < 150, 900, 300), 600, [(1800, 540), (400, 50)], **concrete
    )
    over = beams.mean_curvature(
        lambda z: np.where(z > 450, 900, 300), 600, [(As_support, 540)], **concrete
    )

    def shape(kept):
        M, M_max = (
            beams.moments(8000, line, 1e3 * force, kept * hogging, kept * hogging_far)
            for line, force in ((w, P), (w_max, P_max))
        )
        return beams.deflected(np.where(M > 0, sagging(M, M_max), -over(-M, -M_max)), 8000)

    def turn(kept):
        return np.dot(shape(kept)[1:], (hogging, hogging_far))

    return shape(brentq(turn, 0, 1) if turn(1) < 0 else 1)[0].max()


@pytest.mark.parametrize("support", SPANS)
def test_eurocode_against_a_beam_of_many_elements(support, rng):
    for _ in range(3):
        w, P = rng.uniform(18, 30), rng.uniform(0, 60)
        loads = dict(w=w, w_max=w * rng.uniform(1, 1.5), P=P, P_max=P * rng.uniform(1, 2))
        found = point(
            "ec2_deflection", **TEE, **LONG_TERM, **loads, support=support, **SPANS[support]
        )
        assert found["deflection"] == pytest.approx(
            by_elements(**loads, **SPANS[support]), rel=2e-4
        )


def test_less_steel_over_the_supports_never_flatters_a_span():
    span = dict(support="interior_span", hogging=0.09, w=25, w_max=30)
    found = sweep.evaluate(
        "ec2_deflection", **TEE, **LONG_TERM, **span, As_support=[2500, 1500, 800, 400]
    )
    assert (np.diff(found["deflection"]) > 0).all()
    expected = by_elements(25, 30, 0, 0, 0.09, 0.09, 400)
    assert found["deflection"].values[-1] == pytest.approx(expected, rel=3e-4)


RECTANGLE = dict(b=300, h=500, d=450, As=1500, fc=30, Ec=30_000, span=4000)
UNCRACKED = {
    "ec2_deflection": (3.5e9, lambda w, P: dict(w=w, w_max=w, P=P, P_max=P, creep=0, eps_cs=0)),
    "aci318_deflection": (3.125e9, lambda w, P: dict(w_dead=w, P_dead=P, xi=0)),
}


@pytest.mark.parametrize("model", UNCRACKED)
def test_uncracked_spans_in_closed_form(model):
    inertia, loads = UNCRACKED[model]
    EI, L = 30_000 * inertia, 4000

    def deflection(w, P, **span):
        return point(model, **RECTANGLE, **loads(w, P), **span)["deflection"]

    assert deflection(0, 5) == pytest.approx(5e3 * L**3 / (48 * EI))
    assert deflection(1, 2, support="cantilever") == pytest.approx((L / 8 + 2e3 / 3) * L**3 / EI)
    M_mid, M_end = (1 / 8 - 0.07) * 5 * L**2, 0.07 * 5 * L**2
    interior = deflection(5, 0, support="interior_span", hogging=0.07, As_support=1500)
    assert interior == pytest.approx(5 * L**2 * (M_mid - 0.2 * M_end) / (48 * EI))
    propped = deflection(5, 0, support="end_span", hogging=0.125, As_support=1500)
    assert 1 - 1e-4 < propped / (5 * L**4 / (184.634 * EI)) < 1.002


@pytest.mark.parametrize("support", ["end_span", "interior_span"])
def test_aci_averages_the_inertias(support):
    span, n = SPANS[support], 200_000 / 26_000
    found = point(
        "aci318_deflection", **TEE, Ec=26_000, w_dead=30, P_dead=20, xi=0, support=support, **span
    )
    near, far = span["hogging"], span.get("hogging_far", 0)
    M = beams.moments(8000, 30, 20e3, near, far)

    def effective(widths, bars, moment):
        x, Ig, _ = beams.elastic_section(widths, 600, [], n, False)
        Icr = beams.elastic_section(widths, 600, bars, n, True)[1]
        ratio = min(2 / 3 * 0.62 * 30**0.5 * Ig / (600 - x) / moment, 1)
        return Icr / (1 - ratio**2 * (1 - Icr / Ig))

    middle = effective(lambda z: np.where(z < 150, 900, 300), [(1800, 540), (400, 50)], M.max())
    ends = [
        effective(
            lambda z: np.where(z > 450, 900, 300), [(span["As_support"], 540)], share * 30 * 8000**2
        )
        for share in (near, far or near)
    ]
    Ie = (middle + np.mean(ends)) / 2
    # The peaks of the two loads are added, though they lie a little apart.
    assert 1 - 1e-6 < found["deflection"] / beams.deflected(M / (26_000 * Ie), 8000)[0].max() < 1.02


def test_partitions_take_all_the_deflection_unless_told_what_came_before():
    beam = TEE | LONG_TERM | dict(w=20, w_max=25, partitions=True)
    whole, later = point("ec2_deflection", **beam), point("ec2_deflection", **beam, w_before=8)
    assert whole["utilisation"] == pytest.approx(whole["deflection"] * 500 / 8000)
    inertia = beams.elastic_section(
        lambda z: np.where(z < 150, 900, 300), 600, [(1800, 540), (400, 50)], 200 / 33, False
    )[1]
    before = 5 * 8 * 8000**4 / (384 * 33_000 * inertia)
    assert later["deflection_after"] == pytest.approx(whole["deflection"] - before)


@pytest.mark.parametrize("cement", "SNR")
@pytest.mark.parametrize(
    "fc, humidity, age, h0", [(20, 50, 7, 150), (45, 80, 28, 400), (30, 65, 90, 600)]
)
def test_creep_and_shrinkage_against_structuralcodes(cement, fc, humidity, age, h0):
    ec2 = pytest.importorskip("structuralcodes.codes.ec2_2004")
    climate = dict(humidity=f"{humidity} %", age_loaded=age, notional_size=h0, cement=cement)
    found, fcm = point("ec2_deflection", **TEE | dict(fc=fc), w=10, w_max=10, **climate), fc + 8
    phi_RH = ec2.phi_RH(h0, fcm, humidity, ec2.alpha_1(fcm), ec2.alpha_2(fcm))
    t0 = ec2.t0_adj(age, ec2.alpha_cement(cement))
    assert found["creep_used"] == pytest.approx(
        ec2.phi_0(phi_RH, ec2.beta_fcm(fcm), ec2.beta_t0(t0))
    )
    drying = ec2.eps_cd_0(ec2.alpha_ds1(cement), ec2.alpha_ds2(cement), fcm, ec2.beta_RH(humidity))
    assert found["eps_cs_used"] == pytest.approx(ec2.k_h(h0) * drying + ec2.eps_ca_inf(fc))


@pytest.mark.parametrize("left_out", ["creep", "eps_cs", "w_max", "hogging", "As_support"])
def test_what_could_flatter_a_span_has_no_default(left_out):
    beam = TEE | LONG_TERM | dict(w=20, w_max=25, support="end_span") | SPANS["end_span"]
    with pytest.raises(sweep.InputError, match=left_out):
        sweep.evaluate("ec2_deflection", **beam | {left_out: None})


def test_aci_counts_no_more_hogging_than_a_fixed_end_has():
    span = dict(support="end_span", As_support=2000, w_dead=30, hogging=[0.125, 0.15])
    assert np.ptp(sweep.evaluate("aci318_deflection", **TEE, **span)["deflection"].values) == 0


def test_a_crack_width_in_an_annex_is_no_load(tmp_path):
    (file := tmp_path / "own.toml").write_text("w_max = 0.3\n")
    with pytest.raises(sweep.InputError, match="needs w_max"):
        sweep.evaluate("ec2_deflection", **TEE, **LONG_TERM, w=0.2, annex=str(file))


def test_a_short_caption_keeps_the_defaults_that_could_flatter():
    config = {"model": "aci318_deflection", "inputs": TEE | {"w_dead": [10, 20]}}
    figure = sweep.chart(config, x="w_dead", y="deflection", caption="short")
    words = " ".join(text.get_text() for text in figure.findobj(Text))
    assert "partitions = false" in " ".join(words.split())
