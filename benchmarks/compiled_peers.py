"""`aci318_flexure` with its status and code limits, against the same under JAX and numexpr."""

import os

import numexpr
import numpy as np

import sweep
from benchmarks import baselines
from benchmarks.measuring import agree, mesh, race, report

FIXED = dict(b=300.0, d_prime=50.0)
RESULTS = ("M", "status", "code_limit")


def grid(points):
    return mesh(
        fc=np.linspace(20, 60, points // 100_000),
        fy=np.array([400.0, 500.0]),
        As_prime=np.linspace(100, 2000, 10),
        d=np.linspace(300, 900, 50),
        As=np.linspace(200, 6000, 100),
    )


def ours(axes):
    result = sweep.evaluate("aci318_flexure", outputs="M", **FIXED, **axes)
    return [result[name].values for name in RESULTS]


def in_blocks(function, axes, size):
    """The blocks' results are left unjoined, which spares the peer a copy."""
    blocks = (axes | {"fc": axes["fc"][i : i + size]} for i in range(0, len(axes["fc"]), size))
    return [[np.asarray(it) for it in function(**FIXED, **block)] for block in blocks]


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


def against(peer, function, points, target):
    axes = grid(points)
    for _ in range(4):  # a small call is compiled again once it keeps coming
        ours(axes)
    sizes = [it for it in (1, 2, 5, 10, 50, 100) if it <= len(axes["fc"])]
    blocked = {str(it): lambda it=it: in_blocks(function, axes, it) for it in sizes}
    seconds, answers = race(max(5, 10**7 // points), ours=lambda: ours(axes), **blocked)
    best = min(blocked, key=lambda name: np.median(seconds[name]))
    for our, their in zip(answers["ours"], zip(*answers[best], strict=True), strict=True):
        agree(our, np.concatenate(their), 1e-10)
    work = f"`aci318_flexure` with status and limits, 1e{len(str(points)) - 1} points"
    each = seconds["ours"] / points, seconds[best] / points
    report(work, f"{peer}, in its best block size", *each, at_least=target)


if __name__ == "__main__":
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])  # before JAX counts its threads
    import jax

    jax.config.update("jax_enable_x64", True)
    numexpr.set_num_threads(1)
    by_jax = jax.jit(lambda **inputs: baselines.aci_judged(jax.numpy, **inputs))
    for count in (10**5, 10**6, 10**7):
        against("JAX", by_jax, count, 2)
    against("numexpr", by_numexpr, 10**6, None)
