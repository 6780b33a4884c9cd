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


def ec2_shear_judged(np, b, d, As, fc, Asw, s, fyw):
    """V, the status and the code limit of a beam with stirrups, by the recommended values."""
    fcd, z = fc / 1.5, 0.9 * d
    k, rho = np.minimum(1 + np.sqrt(200 / d), 2), np.minimum(As / (b * d), 0.02)
    Vc = np.maximum(0.12 * k * np.cbrt(100 * rho * fc), 0.035 * k * np.sqrt(k * fc)) * (b * d)
    ties, struts = Asw * (fyw / 1.15 * z / s), 0.6 * (1 - fc / 250) * fcd * b * z
    cot = np.sqrt(np.clip(struts / ties - 1, 1, 6.25))
    V = 1e-3 * np.minimum(np.maximum(Vc, ties * cot), struts * cot / (1 + cot * cot))
    invalid = ((b <= 0) | (d <= 0) | (fc <= 0) | (s <= 0)) | (As >= b * d) | (Asw >= b * s)
    outside = ((fc < 12) | (fc > 90)) | (As > 0.1 * b * d) | (Asw > 0.1 * b * s)
    status = np.where(invalid, 2, np.where(V >= 0, outside, 3)).astype("uint8")
    too_far = np.where(s > 0.75 * d, np.uint8(2), np.uint8(0))
    limit = np.where(Asw * fyw < 0.08 * np.sqrt(fc) * b * s, np.uint8(1), too_far)
    return np.where(status > 1, np.nan, V), status, limit


def gvozdev_judged(np, b, h, fc, ft, alpha, beta):
    """V and the status, with the least load over k in closed form."""
    chi, t, tan_alpha = ft / fc, np.tan(np.radians(beta)), np.tan(np.radians(alpha))
    y, m = tan_alpha / (tan_alpha + t), 1 - chi
    axis = np.sqrt(4 / 3 * (1 - chi + chi * chi))
    A, slope = 1 + 0.25 * t * t, m - chi * t / tan_alpha
    room = axis * axis * A - slope * slope
    k = np.maximum((0.5 * (1 + t * t) * slope / np.sqrt(room) + 0.75 * t) / A, 0)
    k = np.where(room > 0, k, 0)
    D = axis * np.sqrt((k - t) ** 2 + 0.25 * (k * t + 1) ** 2) - m * (k - t)
    V = (D * y + chi * (k + tan_alpha) * (1 - y)) * (fc * b * h * 1e-3)
    invalid, outside = (ft <= 0) | (ft >= fc), (chi < 0.03) | (chi > 0.2)
    least = (1 + chi) / np.sqrt(12) * (fc * b * h * 1e-3)
    outside = outside | (np.abs(k * tan_alpha - 1) > 0.02) | (V < least)
    status = np.where(invalid, 2, np.where(V >= 0, outside, 3)).astype("uint8")
    return np.where(status > 1, np.nan, V), status


@numba.njit(error_model="numpy")
def _aci_row(b, d_prime, fc, fy, As_prime, d, areas, M, status, code_limit):
    """All that does not depend on As is worked out before the loop along it."""
    E = 0.003 * Es
    beta1 = 0.65 if fc >= 55 else min(0.85 - 0.05 * (fc - 28) / 7, 0.85)
    K, top = 0.85 * fc * beta1 * b, As_prime * fy
    balanced, pushed, pulled = d * E / (E + fy), d_prime * E / (E - fy), d_prime * E / (E + fy)
    As_balanced = (K * balanced + As_prime * min(max(E - E * d_prime / balanced, -fy), fy)) / fy
    As_pushing = (K * pushed + top) / min(max(E * d / pushed - E, 1e-300), fy)
    As_pulling = (K * pulled - top) / fy
    As_min, c_max = max(0.25 * math.sqrt(fc), 1.4) / fy * b * d, 0.003 * d / (fy / Es + 0.006)
    of_bottom, of_top, per_K = 4 * K * E * d, 4 * K * E * As_prime * d_prime, 0.5 / K
    arm = 1e-6 * As_prime * (d - d_prime)
    for i in range(len(areas)):
        As = areas[i]
        yields, is_pushed, is_pulled = As <= As_balanced, As > As_pushing, As <= As_pulling
        B = As * (-fy if yields else E) + (
            top if is_pushed else (-top if is_pulled else As_prime * E)
        )
        Q = (0.0 if yields else As * of_bottom) + (0.0 if is_pushed | is_pulled else of_top)
        c = (math.sqrt(B * B + Q) - B) * per_K
        moment = 1e-6 * K * c * (d - 0.5 * beta1 * c) + arm * min(max(E - E * d_prime / c, -fy), fy)
        M[i], status[i] = moment, 0 if moment >= 0 else 3
        code_limit[i] = 1 if c > c_max else (2 if As < As_min else 0)


@numba.njit(error_model="numpy", nogil=True)
def aci_nested(b, d_prime, fc, fy, As_prime, d, As):
    """A hand-written loop over five axes. It checks no input, and knows only these rectangles."""
    shape = (len(fc), len(fy), len(As_prime), len(d), len(As))
    M, status, limit = np.empty(shape), np.empty(shape, np.uint8), np.empty(shape, np.uint8)
    for row in np.ndindex(shape[:-1]):
        i, j, k, n = row
        _aci_row(b, d_prime, fc[i], fy[j], As_prime[k], d[n], As, M[row], status[row], limit[row])
    return M, status, limit


@numba.njit(error_model="numpy")
def _ec2_shear_row(As, fyw, fc, s, b, d, areas, V, status, code_limit):
    """In three short loops, which is faster here than one long one."""
    k, rho, z = min(1 + math.sqrt(200 / d), 2), min(As / (b * d), 0.02), 0.9 * d
    Vc = max(0.12 * k * np.cbrt(100 * rho * fc), 0.035 * k * math.sqrt(k * fc)) * b * d * 1e-3
    per_area, struts = fyw / 1.15 * z / s * 1e-3, 0.6 * (1 - fc / 250) * fc / 1.5 * b * z * 1e-3
    least_area, too_far = 0.08 * math.sqrt(fc) * b * s / fyw, np.uint8(2 * (s > 0.75 * d))
    for i in range(len(areas)):
        V[i] = math.sqrt(min(max(struts / (areas[i] * per_area) - 1, 1.0), 6.25))
    for i in range(len(areas)):
        cot = V[i]
        V[i] = min(max(Vc, areas[i] * per_area * cot), struts * cot / (1 + cot * cot))
    for i in range(len(areas)):
        status[i] = 0 if V[i] >= 0 else 3
        code_limit[i] = 1 if areas[i] < least_area else too_far


@numba.njit(error_model="numpy")
def ec2_shear_nested(As, fyw, fc, s, b, d, Asw):
    """A hand-written loop over five axes. It checks no input, and knows only these beams."""
    shape = (len(fc), len(s), len(b), len(d), len(Asw))
    V, status, limit = np.empty(shape), np.empty(shape, np.uint8), np.empty(shape, np.uint8)
    for row in np.ndindex(shape[:-1]):
        i, j, k, n = row
        _ec2_shear_row(As, fyw, fc[i], s[j], b[k], d[n], Asw, V[row], status[row], limit[row])
    return V, status, limit


def ec2_plain_web_judged(np, b, d, As, fc):
    """V, the status and the code limit of a beam without stirrups."""
    k, rho = np.minimum(1 + np.sqrt(200 / d), 2), np.minimum(As / (b * d), 0.02)
    v = np.maximum(0.12 * k * np.cbrt(100 * rho * fc), 0.035 * k * np.sqrt(k * fc))
    V = np.minimum(v, 0.18 * (1 - fc / 250) * fc) * (1e-3 * b * d)
    invalid = ((b <= 0) | (d <= 0) | (fc <= 0)) | (As >= b * d)
    outside = ((fc < 12) | (fc > 90)) | (As > 0.2 * b * d)
    status = np.where(invalid, 2, np.where(V >= 0, outside, 3)).astype("uint8")
    return np.where(status > 1, np.nan, V), status, np.ones_like(status)
