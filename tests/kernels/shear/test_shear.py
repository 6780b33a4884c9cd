"""Each formula is written out again here, and SciPy does its searching and solving."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scipy.optimize import brentq, minimize_scalar

import sweep
from tests.helpers import each, point, uniform


@pytest.fixture
def members(rng):
    beams = uniform(rng, 150, b=(150, 500), h=(300, 1200), fc=(20, 85), s=(80, 400), fyw=(250, 600))
    beams["d"], beams["a"] = 0.9 * beams["h"], beams["h"] * rng.uniform(0.5, 6, 150)
    beams["As"] = beams["b"] * beams["d"] * rng.uniform(0.002, 0.04, 150)
    beams["Asw"] = rng.choice([0, 0, 57, 157, 900], 150)
    beams["N"] = (
        rng.choice([0, 1, 1], 150)
        * rng.uniform(0, 0.55, 150) ** 2
        * beams["fc"]
        * beams["b"]
        * beams["h"]
        / 1e3
    )
    return beams


def only(members, names):
    return {name: members[name] for name in names.split()}


def agree_in_both_forms(model, resistance, members, **options):
    """With Vu and Mu; and with a, as the V that equals the resistance at Mu = V·a."""

    def at_failure(a, **member):
        return brentq(
            lambda V: resistance(Vu=V, Mu=V * a / 1e3, **member, **options) - V,
            1e-9,
            1e6,
            xtol=1e-12,
        )

    assert_allclose(
        sweep.evaluate(model, **members, **options)["V"], each(at_failure, **members), rtol=1e-10
    )
    actions = members | {"Vu": 200.0, "Mu": 0.2 * members["a"]}
    del actions["a"]
    assert_allclose(
        sweep.evaluate(model, **actions, **options)["V"],
        each(resistance, **actions, **options),
        rtol=1e-10,
    )


def aci(b, h, d, As, fc, N, Asw, s, fyw, Vu, Mu, edition):
    rho, stress, root, fyw = As / (b * d), 1e3 * N / (b * h), math.sqrt(fc), min(fyw, 420)
    Vs = min(Asw * fyw * d / s, (2 / 3 if edition == 1983 else 0.66) * root * b * d)
    minimum = Asw >= max(0.062 * root, 0.35) * b * s / fyw
    root = root if minimum or edition == 1983 else min(root, 8.3)
    Mm = 1e6 * Mu - 1e3 * N * (4 * h - d) / 8
    ratio = 1e3 * Vu * d / Mm if Mm > 0 else math.inf
    ratio = ratio if N else min(ratio, 1)
    if edition == 2019:
        size = min(math.sqrt(2 / (1 + 0.004 * d)), 1)
        factor = max(0.17, 0.66 * rho ** (1 / 3)) if minimum else 0.66 * size * rho ** (1 / 3)
        vc = min(max(factor * root + min(stress / 6, 0.05 * fc), 0), 0.42 * root)
    elif edition == 2014:
        vc = min(0.16 * root + 17 * rho * ratio, 0.29 * root * math.sqrt(1 + 0.29 * stress))
    else:
        vc = min((root + 120 * rho * ratio) / 7, 0.3 * root * math.sqrt(1 + 0.3 * stress))
    return (vc * b * d + Vs) / 1e3


@pytest.mark.parametrize("edition", [1983, 2014, 2019])
def test_aci(members, edition):
    agree_in_both_forms("aci318_shear", aci, members, edition=edition)


def test_aci_in_tension_falls_to_zero_and_no_further():
    beam = dict(b=300, h=500, d=450, As=2000, fc=25, a=1500)
    found = sweep.evaluate("aci318_shear", **beam, N=[[-150], [-3000]], edition=[1983, 2014, 2019])
    size = math.sqrt(2 / 2.8) * 0.66 * (2000 / 135e3) ** (1 / 3)
    assert_allclose(
        found["Vc"],
        [[135 * 0.7 * 5 / 6, 135 * 0.17 * 0.71 * 5, 135 * (5 * size - 1 / 6)], [0, 0, 0]],
    )
    assert_allclose(found["phi_V"], found["V"] * np.array([0.85, 0.75, 0.75]))


def test_aci_1983_is_within_10_percent_of_the_inch_pound_form():
    psi = 145.0377
    for N in (0, 300, 3000, -100):
        stress, root = N / 150 * psi, math.sqrt(30 * psi)
        ratio = 100e3 * 450 / max(150e6 - 1e3 * N * 1550 / 8, 1e-9)
        vc = min(1.9 * root + 2500 * 2000 / 135e3 * ratio, 3.5 * root * math.sqrt(1 + stress / 500))
        vc = vc if N >= 0 else 2 * (1 + stress / 500) * root
        found = point(
            "aci318_shear", b=300, h=500, d=450, As=2000, fc=30, N=N, Vu=100, Mu=150, edition=1983
        )
        assert found["Vc"] == approx(vc / psi * 135, rel=0.1)


def brazilian(b, h, d, fc, N, Asw, s, fyw, e, Vu, Mu, edition=None, service_ratio=None):
    fctm = 0.3 * fc ** (2 / 3) if fc <= 50 else 2.12 * math.log(1 + 0.11 * fc)
    vc = 0.15 * math.sqrt(fc) if edition == 1978 else 0.6 * 0.7 * fctm / 1.4
    degree = N * (h / 6 + e) / (1e3 * Mu)
    vc *= min(2, 1 + degree if edition else (1 + degree / service_ratio) ** 2)
    Vs = 0.9 * d * min(fyw / 1.15, 435) * Asw / s
    if edition == 2014 and not Asw:
        fctm = fctm if fc <= 60 else 2.12 * math.log(7.6)
        vc = 0.25 * 0.7 * fctm / 1.4 * max(1.6 - d / 1e3, 1) * 1.2 + 0.15e3 * N / (b * h)
    strut = min(0.27 * (1 - fc / 250) * fc / 1.4, 4.5 if edition == 1978 else math.inf)
    return min(vc * b * d + Vs, strut * b * d) / 1e3


@pytest.mark.parametrize(
    "model, options",
    [
        ("nbr6118_shear", dict(edition=1978)),
        ("nbr6118_shear", dict(edition=2014)),
        ("compression_degree_shear", dict(service_ratio=1.0)),
        ("compression_degree_shear", dict(service_ratio=0.7)),
    ],
)
def test_brazilian_models(members, model, options):
    inputs = only(members, "b h d fc N Asw s fyw a") | {"e": 0.1 * members["h"]}
    agree_in_both_forms(model, brazilian, inputs, **options)


def test_bastos_example():
    found = point("nbr6118_shear", fc=25, b=140, d=460)
    assert (found["Vc"], found["V_max"], found["status"]) == approx((49.6, 279.5, 0), abs=0.051)


def test_the_degree_of_compression():
    found = point(
        "compression_degree_shear",
        b=200,
        h=600,
        d=540,
        fc=40,
        N=500,
        e=50,
        Mu=300,
        service_ratio=0.5,
    )
    assert found["kappa"] == approx(500 * 0.15 / 150)


def test_model_code_truss(members):
    def truss(theta, b, d, fc, Asw, s, fyw):
        cot = 1 / math.tan(math.radians(theta))
        return (
            0.9
            * d
            * min(Asw * fyw / 1.15 * cot / s, 0.6 * (1 - fc / 250) * fc / 1.5 * b / (cot + 1 / cot))
            / 1e3
        )

    def best(**member):
        found = minimize_scalar(
            lambda theta: -truss(theta, **member), bounds=(18.4, 45), options={"xatol": 1e-11}
        )
        return max(-found.fun, truss(18.4, **member), truss(45, **member))

    inputs = only(members, "b d fc Asw s fyw")
    found = sweep.evaluate("mc90_shear", **inputs)
    assert_allclose(found["V"], each(best, **inputs), rtol=1e-7)
    assert_allclose(found["Vc"], found["V"] - each(truss, theta=45, **inputs), atol=1e-9)
    assert_allclose(
        sweep.evaluate("mc90_shear", **inputs, theta=30)["V"], each(truss, theta=30, **inputs)
    )


def test_eurocode_examples():
    found = sweep.evaluate(
        "ec2_shear", b=150, z=500, Asw=2 * math.pi * 36, s=150, fyw=500, fc=[30, 60]
    )
    assert_allclose(found["V"], [390.09, 583.94], atol=0.005)
    assert (found["status"] == 0).all()


def test_eurocode_truss_against_structuralcodes(members):
    code = pytest.importorskip("structuralcodes.codes.ec2_2004")

    def truss(b, h, d, fc, N, Asw, s, fyw, cot):
        theta = min(max(math.degrees(math.atan(1 / cot)), 21.8), 45)
        return code.VRds(Asw, s, 0.9 * d, theta, fyw), code.VRdmax(
            b, 0.9 * d, fc, theta, 1e3 * N, b * h, fc / 1.5
        )

    inputs = only(members, "b h d fc N s fyw") | {"Asw": members["Asw"] + 50}
    found = sweep.evaluate("ec2_shear", **inputs)
    expected = each(truss, **inputs, cot=found["cot_theta"].values) / 1e3
    assert_allclose(np.transpose([found["Vs"], found["V_max"]]), expected, rtol=1e-9)
    for cot in np.linspace(1, 2.5, 7):
        assert (each(truss, **inputs, cot=cot).min(1) / 1e3 <= found["V"] * (1 + 1e-12)).all()


def test_dbn_is_the_eurocode_at_the_prism_strength(members):
    inputs = only(members, "b h d As fc N Asw s fyw")
    classes = [8, 12, 16, 20, 25, 30, 32, 35, 40, 45, 50, 100]
    prisms = [7.5, 11, 15, 18.5, 22, 25.5, 29, 32, 36, 39.5, 43, 86]
    inputs["fc"][:11], inputs["N"][:11] = classes[:11], 0
    found = sweep.evaluate("dbn_shear", **inputs)
    inputs["fc"] = np.interp(inputs["fc"], classes, prisms)
    assert_allclose(found["V"], sweep.evaluate("ec2_shear", **inputs, gamma_c=1.3)["V"], rtol=1e-13)
    assert ((found["status"] == 1) == (members["fc"] > 50)).all()


def test_snip_without_stirrups():
    found = sweep.evaluate("snip_shear", ft=0.81, b=1000, d=58, a=[116, 26, 900])
    assert_allclose(found["V"], [35.24, 2.5 * 0.81 * 58, 0.6 * 0.81 * 58], atol=0.0051)
    assert point("snip_shear", ft=1.5, fc=51, b=300, d=500, a=1500)["status"] == 1


def test_snip_with_stirrups(members):
    def least(b, d, a, fc, N, Asw, s, fyw):
        unit, qsw = 1.2 * b * d, fyw * Asw / s
        K = 1 + min(0.5, 100 * N / unit)
        c = np.append(np.linspace(1, a, 5000), min(a, d))
        c0 = np.minimum(min(math.sqrt(2 * K * unit * d / qsw), 2 * d), c)
        V = np.maximum(2 * K * unit * d / c, 0.6 * K * unit) + qsw * np.where(
            c > d, np.maximum(c0, d), c0
        )
        return (
            min(
                V.min(),
                0.3 * min(1 + 5 * 200 / 30 * Asw / (b * s), 1.3) * (1 - 0.01 * fc) * fc * b * d,
            )
            / 1e3
        )

    inputs = only(members, "b d a N s fyw") | {"Asw": members["Asw"] + 50, "fc": members["fc"] / 2}
    assert_allclose(
        sweep.evaluate("snip_shear", **inputs, ft=1.2, Ec=30e3)["V"],
        each(least, **inputs),
        rtol=1e-9,
    )


def sliding(b, d, a, As, fc, A, B):
    """Peng and Zhou's eqs. 46-48 and 51-56, in the unknowns V, Pst, Pcc and τN."""
    angle = math.radians(86.53 - 13.83 * a / d if a / d <= 3.14 else 43.1)
    sin, cos, n_rho = math.sin(angle), math.cos(angle), 2e5 / (4700 * math.sqrt(fc)) * As / (b * d)
    d_NA = d * (math.sqrt(n_rho**2 + 2 * n_rho) - n_rho)
    d_1 = d_NA / 2 * (0.65 if fc >= 55 else min(0.85, 0.85 - 0.05 * (fc - 28) / 7))
    system = [
        [cos / sin, -1, 1, 0],
        [a, -d, d_1, 0],
        [0, 0, -B * sin * sin / (b * d_NA), 1],
        [1, 0, cos * sin, -d_NA * b],
    ]
    V = np.linalg.solve(system, [0, 0, A, 0])[0] / 1e3
    return V if V > 0 else math.nan


def test_sliding(members):
    inputs, fc = only(members, "b d a As fc"), members["fc"]
    A = 0.347 * fc**0.665
    fitted = (
        1.430 * fc**0.404 * (members["a"] / members["d"]) ** 0.421 / np.sqrt(1 + members["d"] / 254)
    )
    for given, friction in (
        (dict(friction="zhang"), dict(A=A, B=(0.4 * fc - 0.37 - A) / (0.25 * fc))),
        ({}, dict(A=fitted, B=0.337)),
        (dict(A_f=3, B_f=1.6), dict(A=3, B=1.6)),
    ):
        found, expected = (
            sweep.evaluate("sliding_shear", **inputs, **given),
            each(sliding, **inputs, **friction),
        )
        assert_allclose(found["V"], expected, rtol=1e-10)
        assert ((found["status"] == 3) == np.isnan(expected)).all()
    assert np.isnan(expected).any()
