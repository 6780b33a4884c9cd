"""What a careful user would write without this engine."""

import math

import numba
import numpy as np

Es = 200e3


def beta_1(fc, np=np):
    return np.where(fc >= 55, 0.65, np.clip(0.85 - 0.05 * (fc - 28) / 7, 0.65, 0.85))


def aci_numpy(b, d, d_prime, As, As_prime, fc, fy, np=np):
    """The closed form on broadcast arrays, ordered so that small arrays combine first."""
    beta1 = beta_1(fc, np)
    K, E = 0.85 * fc * beta1 * b, 0.003 * Es
    balanced, pushed, pulled = d * E / (E + fy), d_prime * E / (E - fy), d_prime * E / (E + fy)

    def stress(c, depth):
        return np.clip(E - E * depth / c, -fy, fy)

    tension, top = As * fy, As_prime * fy
    yields = K * balanced + As_prime * stress(balanced, d_prime) >= tension
    top_pushed = (fy < E) & (K * pushed + top < As * -stress(pushed, d))
    top_pulled = K * pulled - top >= As * -stress(pulled, d)
    top_elastic = ~(top_pushed | top_pulled)
    B = np.where(yields, -tension, As * E)
    B += np.where(top_elastic, As_prime * E, np.where(top_pushed, top, -top))
    Q = np.where(yields, 0, As * (E * d)) + top_elastic * (As_prime * (E * d_prime))
    c = (np.sqrt(B * B + 4 * K * Q) - B) * (0.5 / K)
    M = c * (d - 0.5 * beta1 * c) * (1e-6 * K) + stress(c, d_prime) * (
        As_prime * (d - d_prime) * 1e-6
    )
    return M, c


def _aci_faults(b, d, d_prime, As, As_prime, fc, fy):
    steel = As + As_prime
    invalid = ((b <= 0) | (fc <= 0) | (fy <= 0)) | ((d <= d_prime) | (steel >= 2 * b * d))
    outside = ((fc < 17) | (fc > 140) | (fy < 200) | (fy > 690)) | (steel > 0.2 * b * d)
    return invalid, outside


def aci_judged(np, b, d, d_prime, As, As_prime, fc, fy):
    """M, the status and the code limit, by any library with NumPy's functions."""
    M, c = aci_numpy(b, d, d_prime, As, As_prime, fc, fy, np)
    invalid, outside = _aci_faults(b, d, d_prime, As, As_prime, fc, fy)
    status = np.where(invalid, 2, np.where(M >= 0, outside, 3)).astype("uint8")
    return np.where(status > 1, np.nan, M), status, aci_limit(c, b, d, As, fc, fy, np)


def aci_limit(c, b, d, As, fc, fy, np=np):
    As_min = np.maximum(0.25 * np.sqrt(fc), 1.4) / fy * b * d
    too_little = np.where(As < As_min, np.uint8(2), np.uint8(0))
    return np.where(0.003 * d < c * (fy / Es + 0.006), np.uint8(1), too_little)


def aci_status(M, **inputs):
    invalid, outside = _aci_faults(**inputs)
    status = np.where(M >= 0, outside, np.uint8(3))
    np.copyto(status, 2, where=invalid)
    np.copyto(M, np.nan, where=status > 1)
    return status


@numba.njit(error_model="numpy")
def aci_numba(b, d, d_prime, As, As_prime, fc, fy, out):
    """The same closed form on ready arrays of one value a point, with no check and no status."""
    E = 0.003 * Es
    for i in range(len(out)):
        f, depth, A, A2 = fy[i], d[i], As[i], As_prime[i]
        beta1 = 0.65 if fc[i] >= 55 else min(max(0.85 - (0.05 / 7) * (fc[i] - 28), 0.65), 0.85)
        K = 0.85 * fc[i] * beta1 * b
        # Each test is scaled by its denominators, as in the kernel, to spare the divisions.
        other = min(max(E * depth - d_prime * (E + f), -f * depth), f * depth)
        yields = K * E * depth * depth + (E + f) * (A2 * other - A * f * depth) >= 0
        other = min(max(E * d_prime - depth * (E - f), -f * d_prime), f * d_prime)
        pushed = (f < E) & (K * E * d_prime**2 + (E - f) * (A2 * f * d_prime + A * other) < 0)
        pulled = K * E * d_prime - (E + f) * (A2 + A) * f >= 0
        B = (-A * f if yields else A * E) + A2 * (f if pushed else (-f if pulled else E))
        Q = E * ((0.0 if yields else A * depth) + (0.0 if pushed | pulled else A2 * d_prime))
        c = (math.sqrt(B * B + 4 * K * Q) - B) / (2 * K)
        top = A2 * min(max(E - E * d_prime / c, -f), f)
        out[i] = 1e-6 * (K * c * (depth - 0.5 * beta1 * c) + top * (depth - d_prime))
    return out


def aci_brentq(b, d, d_prime, As, As_prime, fc, fy):
    from scipy.optimize import brentq

    beta1 = 0.65 if fc >= 55 else min(0.85, 0.85 - 0.05 * (fc - 28) / 7)

    def stress(c, depth):
        return min(max(600 * (1 - depth / c), -fy), fy)

    K = 0.85 * fc * beta1 * b
    c = brentq(lambda c: K * c + As_prime * stress(c, d_prime) + As * stress(c, d), 1e-3, d)
    return (K * c * (d - beta1 * c / 2) + As_prime * stress(c, d_prime) * (d - d_prime)) / 1e6


def ec2_numpy(b, h, d, d_prime, As, As_prime, fc, fy, N):
    """Up to C50, with the neutral axis in the section, by SciPy's vectorised Chandrupatla."""
    from scipy.optimize.elementwise import find_root

    def stress(c, depth):
        return np.clip(700 * (1 - depth / c), -fy, fy)

    def excess(c, K, As, d, N):
        return K * c + As_prime * stress(c, d_prime) + As * stress(c, d) - 1e3 * N

    K = 17 / 21 * fc * b
    c = find_root(excess, (1e-3, h), args=(K, As, d, N), tolerances={"xrtol": 1e-9}).x
    M = K * c * (h / 2 - 99 / 238 * c) + As_prime * stress(c, d_prime) * (h / 2 - d_prime)
    return (M + As * stress(c, d) * (h / 2 - d)) / 1e6
