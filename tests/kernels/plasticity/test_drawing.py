"""The work of each drawn surface under its drawn motion must be that of the model's load."""

import math

import numpy as np
import pytest
from matplotlib.path import Path
from pytest import approx

import sweep
from kernels.catalogue import builtin_models
from kernels.plasticity.drawing import drawn

COUNT = 40


def mechanisms(name, **inputs):
    model, found = builtin_models()[name], sweep.evaluate(name, **inputs)
    sound = np.flatnonzero(found["status"].values <= 1)
    assert len(sound) > COUNT / 2
    for i in sound:
        given = {key: float(np.broadcast_to(value, COUNT)[i]) for key, value in inputs.items()}
        outputs = {key: float(found[key].values[i]) for key in model.outputs}
        mechanism = drawn(model, given, outputs)
        check_geometry(mechanism)
        yield given, outputs, mechanism


def distance_to_outline(place, outline):
    starts = np.array(outline, float)
    edges = np.roll(starts, -1, axis=0) - starts
    shares = (((place - starts) * edges).sum(axis=1) / (edges**2).sum(axis=1)).clip(0, 1)
    return np.hypot(*(starts + shares[:, None] * edges - place).T).min()


def check_geometry(mechanism):
    parts = [part for part in mechanism.surface if part.kind != "spare"]
    for place in (parts[0].start, parts[-1].end, *(force.at for force in mechanism.forces)):
        assert distance_to_outline(place, mechanism.outline) < 1e-6
    assert [part.end for part in parts[:-1]] == [part.start for part in parts[1:]]
    assert Path(mechanism.block).contains_point(mechanism.inside)


def jump(part, mechanism):
    """The opening and the sliding across a part, each times its length."""
    along = np.subtract(part.end, part.start)
    normal = along[::-1] * (1, -1)
    if not Path(mechanism.block).contains_point(part.start + along / 2 + 1e-6 * normal):
        normal = -normal
    return normal @ mechanism.motion, along @ mechanism.motion


def dissipation(mechanism, fc, ft, b, **_):
    """In kN, by trying tractions all round the criterion's ellipse."""
    m, angles = fc - ft, np.linspace(0, 2 * np.pi, 20_000)
    B = math.sqrt((1 + ft / fc / (1 - ft / fc) ** 2) / 3)
    sigma, tau = m + 2 * B * m * np.cos(angles), B * m * np.sin(angles)
    total = 0
    for part in mechanism.surface:
        opening, sliding = jump(part, mechanism)
        if part.kind == "tensile":
            total += ft * opening
            continue
        works = tau * sliding - sigma * opening
        total += works.max()
        if abs(stress := sigma[works.argmax()]) > 0.05:
            assert part.kind == ("compressed" if stress > 0 else "pulled")
    return total * b / 1000


def test_wedge(rng):
    ft, alpha, beta = rng.uniform((1.5, 0, -55), (10, 45, 30), (COUNT, 3)).T
    cases = set()
    for given, found, mechanism in mechanisms(
        "truncated_wedge", b=150, h=50, fc=50, ft=ft, alpha=alpha, beta=beta
    ):
        work = found["P"] * np.dot(mechanism.forces[0].direction, mechanism.motion)
        assert dissipation(mechanism, **given) == approx(work, rel=1e-5)
        cases.add(found["case"])
    assert cases == {1, 2}


def test_key(rng):
    ft, length, As, ys = rng.uniform((1.5, 20, -300, 0.3), (14, 150, 600, 0.7), (COUNT, 4)).T
    for given, found, mechanism in mechanisms(
        "shear_key", b=200, h=250, fc=50, fy=400, ft=ft, length=length, As=As.clip(0), ys=ys
    ):
        bars = given["As"] * 0.4 * mechanism.motion[0]
        work = -found["V"] * mechanism.motion[1]
        assert dissipation(mechanism, **given) + bars == approx(work, rel=1e-5)


def test_specimen(rng):
    ft, alpha, beta = rng.uniform((1.5, 10, -15), (10, 75, 45), (COUNT, 3)).T
    for given, found, mechanism in mechanisms(
        "gvozdev_specimen", b=150, h=200, fc=50, ft=ft, alpha=alpha, beta=beta.clip(0)
    ):
        assert dissipation(mechanism, **given) == approx(
            -found["V"] * mechanism.motion[1], rel=1e-5
        )


def work_of_hinge(mechanism, given):
    """The load, in N, whose work turns the block by a unit angle."""
    (x, y), pressed = mechanism.hinge, mechanism.surface[1]
    work = given["fc"] * given["b"] * math.dist(pressed.start, pressed.end) ** 2 / 2
    for ((_, level), _), area in zip(mechanism.bars, (given["As"], given["As_web"]), strict=True):
        work += area * 500 * abs(level - y)

    def power(force):
        return np.dot(force.direction, (force.at[1] - y, x - force.at[0]))

    *loads, axial = mechanism.forces
    assert np.dot(mechanism.motion, np.subtract(mechanism.inside, (x, y))) == approx(0, abs=1e-6)
    return (work - 1000 * abs(given["N"]) * power(axial)) / sum(map(power, loads))


@pytest.mark.parametrize("w_support", [0, 150])
def test_beam_and_corbel(rng, w_support):
    a, As, Asw, N = rng.uniform((100, 500, -100, -200), (1500, 4000, 200, 400), (COUNT, 4)).T
    fixed = dict(b=250, h=700, d=630, fc=35, fy=500, fyw=400, s=200, As_web=200, fy_web=500)
    modes = set()
    for given, found, mechanism in mechanisms(
        "plastic_shear", **fixed, w_load=200, w_support=w_support, a=a, As=As, Asw=Asw.clip(0), N=N
    ):
        modes.add(found["mode"])
        if mechanism.hinge:
            work = work_of_hinge(mechanism, given)
        else:
            (line,), (u, _) = mechanism.surface, mechanism.motion
            opening, sliding = jump(line, mechanism)
            work = found["nu_used"] * 35 * 250 * (math.hypot(opening, sliding) - opening) / 2
            work += (given["As"] + 200) * 500 * abs(u) + 1000 * given["N"] * u
            work += given["Asw"] * 400 / 200 * (line.end[0] - line.start[0])
        assert work / 1000 == approx(found["V"], rel=1e-9)
    assert modes == {1, 2}
