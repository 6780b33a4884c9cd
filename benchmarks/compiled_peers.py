"""Models with their status and code limits on one core, against JAX, numexpr and a nested loop."""

import os
from functools import partial
from typing import NamedTuple

import numexpr
import numpy as np
import xarray as xr

import sweep
from benchmarks import baselines
from benchmarks.measuring import agree, mesh, race, report, settled

RESULTS = ("M", "status", "code_limit")


class Work(NamedTuple):
    model: str
    results: tuple[str, ...]
    fixed: dict[str, float]
    axes: dict[str, np.ndarray]  # the first is fc
    remark: str = ""

    @property
    def points(self):
        return int(np.prod([len(axis) for axis in self.axes.values()]))

    @property
    def words(self):
        size = f"{self.points:.0e}".replace("e+0", "e")
        flags = "status and limits" if "code_limit" in self.results else "status"
        return f"`{self.model}` with {flags}, {size} points{self.remark}"

    def ours(self):
        """It runs until it has its own loop, which a call of middling size does not wait for."""
        inputs = self.fixed | mesh(**self.axes)

        def evaluate():
            found = sweep.evaluate(self.model, outputs=self.results[0], threads=1, **inputs)
            return [found.variables[name].values for name in self.results]

        return settled(evaluate)


def beams(points):
    axes = dict(
        fc=np.linspace(20, 60, points // 100_000),
        fy=np.array([400.0, 500.0]),
        As_prime=np.linspace(100, 2000, 10),
        d=np.linspace(300, 900, 50),
        As=np.linspace(200, 6000, 100),
    )
    return Work("aci318_flexure", RESULTS, dict(b=300.0, d_prime=50.0), axes)


WEBS = dict(fc=np.linspace(20, 60, 10), s=np.array([150.0, 310]))
STIRRUPS = dict(d=np.linspace(300, 900, 50), Asw=np.linspace(50, 600, 100))
OF_SHEAR = ("V", "status", "code_limit")
SHEAR = Work(
    "ec2_shear",
    OF_SHEAR,
    dict(As=2000.0, fyw=500.0),
    WEBS | dict(b=np.linspace(200, 650, 10)) | STIRRUPS,
)
# The truss does not depend on As, so array code works it out at a tenth of the points.
SHEAR_ALONG_AS = Work(
    "ec2_shear",
    OF_SHEAR,
    dict(b=300.0, fyw=500.0),
    WEBS | dict(As=np.linspace(600, 4000, 10)) | STIRRUPS,
    ", with an axis that most of it ignores",
)
PLAIN_WEBS = Work(
    "ec2_shear",
    OF_SHEAR,
    {},
    dict(
        fc=np.linspace(20, 60, 10),
        b=np.linspace(200, 650, 10),
        d=np.linspace(300, 900, 100),
        As=np.linspace(600, 4000, 100),
    ),
    ", without stirrups",
)
MECHANISMS = Work(
    "gvozdev_specimen",
    ("V", "status"),
    dict(b=150.0, h=200.0),
    dict(
        fc=np.linspace(30, 60, 10),
        ft=np.linspace(2, 5, 10),
        alpha=np.linspace(10, 60, 100),
        beta=np.linspace(1, 20, 100),
    ),
)


def in_blocks(function, fixed, axes, size):
    """The blocks' results are left unjoined, which spares the peer a copy."""
    blocks = (axes | {"fc": axes["fc"][i : i + size]} for i in range(0, len(axes["fc"]), size))
    return [[np.asarray(result) for result in function(**fixed, **block)] for block in blocks]


def by_numexpr(b, d, d_prime, As, As_prime, fc, fy):
    """It has no shared terms, so each is an array. Those of few inputs come from NumPy."""
    beta1 = baselines.beta_1(fc)
    known = dict(b=b, d=d, dp=d_prime, As=As, Ap=As_prime, fc=fc, fy=fy, beta1=beta1)
    known |= dict(K=0.85 * fc * beta1 * b, top=As_prime * fy)
    known["least"] = np.maximum(0.25 * np.sqrt(fc), 1.4) / fy * b * d
    depths = dict(
        cb=d * 600 / (600 + fy), c1=d_prime * 600 / (600 - fy), c2=d_prime * 600 / (600 + fy)
    )
    for (name, c), depth in zip(depths.items(), (d_prime, d, d), strict=True):
        known |= {name: c, f"f{name}": np.clip(600 - 600 * depth / c, -fy, fy)}
    steps = dict(
        yields="K * cb + Ap * fcb >= As * fy",
        pushed="(fy < 600) & (K * c1 + top < -As * fc1)",
        pulled="K * c2 - top >= -As * fc2",
        B="As * where(yields, -fy, 600) + where(pushed, top, where(pulled, -top, Ap * 600))",
        c="(sqrt(B * B + 2400 * K * (where(yields, 0, As * d)"
        " + where(pushed | pulled, 0, Ap * dp))) - B) / (2 * K)",
        M="1e-6 * (K * c * (d - 0.5 * beta1 * c)"
        " + where(pushed, fy, where(pulled, -fy, 600 - 600 * dp / c)) * Ap * (d - dp))",
        status="where((b <= 0) | (fc <= 0) | (fy <= 0) | (d <= dp) | (As + Ap >= 2 * b * d), 2,"
        " where(~(M >= 0), 3, where((fc < 17) | (fc > 140) | (fy < 200) | (fy > 690)"
        " | (As + Ap > 0.2 * b * d), 1, 0)))",
        code_limit="where(0.003 * d < c * (fy / 2e5 + 0.006), 1, where(As < least, 2, 0))",
    )
    for name, formula in steps.items():
        known[name] = numexpr.evaluate(formula, known)
    return [known[name] for name in RESULTS]


def against(peer, function, work, target):
    sizes = [size for size in (1, 2, 5, 10, 50, 100) if size <= len(work.axes["fc"])]
    axes = mesh(**work.axes)
    blocked = {str(size): partial(in_blocks, function, work.fixed, axes, size) for size in sizes}
    rounds = max(9, 2 * 10**7 // work.points)
    seconds, _ = race(rounds, **blocked)
    best = min(blocked, key=lambda name: np.median(seconds[name]))
    # Only these two take turns, or the peer alone would find its code in the processor's cache.
    seconds, answers = race(2 * rounds, ours=work.ours(), **{best: blocked[best]})
    for our, their in zip(answers["ours"], zip(*answers[best], strict=True), strict=True):
        agree(*np.broadcast_arrays(our, np.concatenate(their)), 1e-10)
    each = seconds["ours"] / work.points, seconds[best] / work.points
    report(work.words, f"{peer}, in its best block size", *each, at_least=target)


def against_nested_loop(loop, work, target=None):
    """With no target, the loop does all our work but the checks: it too returns a Dataset."""
    nested = partial(loop, **work.fixed, **work.axes)

    def labelled():
        named = zip(work.results, nested(), strict=True)
        found = xr.Dataset({name: (list(work.axes), array) for name, array in named}, work.axes)
        return [found.variables[name].values for name in work.results]

    rounds = max(21, 4 * 10**7 // work.points)
    seconds, answers = race(rounds, ours=work.ours(), nested=nested if target else labelled)
    for our, their in zip(*answers.values(), strict=True):
        agree(our, their, 1e-10)
    each = (times / work.points for times in seconds.values())
    peer = "a hand-written nested loop that checks no input"
    peer += "" if target else ", and returns a Dataset"
    report(work.words, peer, *each, at_most=target, of_theirs=True)


if __name__ == "__main__":
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])  # before JAX counts its threads
    import jax

    def by_jax(function):
        return jax.jit(partial(function, jax.numpy))

    jax.config.update("jax_enable_x64", True)
    numexpr.set_num_threads(1)
    for count, target in ((10**5, 1.5), (10**6, 2), (10**7, 2)):
        against("JAX", by_jax(baselines.aci_judged), beams(count), target)
        against_nested_loop(baselines.aci_nested, beams(count))
    against_nested_loop(baselines.aci_nested, beams(7 * 10**6), 1.15)
    against("JAX", by_jax(baselines.ec2_plain_web_judged), PLAIN_WEBS, 2)
    against("JAX", by_jax(baselines.ec2_shear_judged), SHEAR, 2)
    against_nested_loop(baselines.ec2_shear_nested, SHEAR)
    against("JAX", by_jax(baselines.ec2_shear_judged), SHEAR_ALONG_AS, None)
    against("JAX", by_jax(baselines.gvozdev_judged), MECHANISMS, 2)
    against("numexpr", by_numexpr, beams(10**6), None)
