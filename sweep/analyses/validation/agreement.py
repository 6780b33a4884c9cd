"""What a validation's ratios say beyond their mean: trends, groups, and a distribution."""

from typing import NamedTuple

import numpy as np
import xarray as xr
from scipy import stats

# Many inputs are tried, and tests of one series are alike, so a trend must be very clear.
SIGNIFICANT, STRONG, FEWEST = 0.01, 0.25, 8
GROUP_STATISTICS = {
    "group_n": "rows compared",
    "group_mean": "mean of test over predicted",
    "group_cov": "sample standard deviation over the mean",
    "group_unsafe_share": "share of the ratios below 1",
}


class _Trend(NamedTuple):
    input: str
    rank: float  # Spearman's correlation
    p: float


def _spearman(x: np.ndarray, ratio: np.ndarray) -> tuple[float, float]:
    known = np.isfinite(x) & np.isfinite(ratio)
    if known.sum() < 3 or not (np.ptp(x[known]) and np.ptp(ratio[known])):
        return np.nan, np.nan
    return tuple(stats.spearmanr(x[known], ratio[known]))


def trends(result: xr.Dataset, inputs: list[str]) -> xr.Dataset:
    """Return the rank correlation of the ratio with each input that varies."""
    inputs = [name for name in inputs if np.unique(result[name].dropna("row")).size > 1]
    values = np.reshape(
        [result[name].values for name in inputs], (len(inputs), result.sizes["row"])
    )
    ratios = result["ratio"].values.reshape(-1, result.sizes["row"])
    found = np.array([[_spearman(x, ratio) for x in values] for ratio in ratios])
    found = found.reshape(*result["mean"].shape, len(inputs), 2)
    dims = (*result["mean"].dims, "input")
    words = ("Spearman's rank correlation of the ratio", "chance of such a trend without a cause")
    variables = {
        name: (dims, found[..., i], {"long_name": words[i], "units": "1"})
        for i, name in enumerate(("trend", "trend_p"))
    }
    return xr.Dataset(variables, {"input": np.array(inputs, str)})


def trends_in_words(result: xr.Dataset) -> list[str]:
    """Describe the clear trends of one model, the clearest first."""
    if "trend_p" not in result.data_vars or result["n"] < FEWEST:
        return []
    columns = (result[name].values.tolist() for name in ("input", "trend", "trend_p"))
    clear = [
        trend
        for trend in map(_Trend, *columns)
        if trend.p < SIGNIFICANT and abs(trend.rank) > STRONG
    ]
    return [
        f"the ratio {'rises' if trend.rank > 0 else 'falls'} as {trend.input} rises "
        f"(rank correlation {trend.rank:.2f}, p = {trend.p:.1g})"
        for trend in sorted(clear, key=lambda trend: trend.p)
    ] or ["no input shows a clear trend"]


def groups(result: xr.Dataset, labels: list[str]) -> xr.Dataset:
    names = np.array(list(dict.fromkeys(labels)))
    row_group = xr.DataArray(labels, dims="row", attrs={"long_name": "group of the row"})
    ratio = result["ratio"].reset_coords(drop=True)
    ratio = ratio.where(row_group == xr.DataArray(names, {"group": names})).transpose(..., "row")
    n, mean = ratio.count("row"), ratio.sum("row", min_count=1) / ratio.count("row")
    std = (((ratio - mean) ** 2).sum("row") / (n - 1).where(n > 1)) ** 0.5
    values = (n, mean, std / mean, (ratio < 1).sum("row") / n.where(n > 0))
    found = {
        name: statistic.drop_attrs().assign_attrs(long_name=words, units="1")
        for (name, words), statistic in zip(GROUP_STATISTICS.items(), values, strict=True)
    }
    return xr.Dataset(found | {"row_group": row_group})


def distribution(result: xr.Dataset) -> xr.Dataset:
    """Return a lognormal law with the ratios' mean and cov, as an entry of `[inputs]`."""

    def entry(mean: float, cov: float) -> str:
        return f'{{ dist = "lognormal", mean = {mean:.4g}, cov = {cov:.3g} }}' if cov > 0 else ""

    found = np.vectorize(entry, otypes=[object])(result["mean"], result["cov"]).astype(str)
    label = {"long_name": "the factor on the prediction, as a random input"}
    return xr.Dataset({"distribution": (result["mean"].dims, found, label)})
