"""Every kind of chart, with the code that draws it.

To add a kind for a study's results, subclass `DesignChart` or `StudyChart` in a file of its own
and enter it here. Its name then becomes a choice of `kind`, in `sweep.config.chart_keys`.
"""

from collections.abc import Callable

from matplotlib.figure import Figure

from sweep.charts.agreement import agreement_chart
from sweep.charts.config_tables import RANKINGS
from sweep.charts.contour_chart import ContourChart
from sweep.charts.interaction_chart import InteractionChart
from sweep.charts.line_charts import CompareChart, LineChart, MomentCurvatureChart, RatioChart
from sweep.charts.load_case_chart import LoadCaseChart
from sweep.charts.mechanism_chart import MechanismChart
from sweep.charts.pareto_chart import ParetoChart
from sweep.charts.rankings import ranking_chart
from sweep.charts.regime_chart import RegimeChart
from sweep.charts.section_chart import SectionChart
from sweep.charts.study_chart import StudyChart
from sweep.config.chart_keys import KindName

# The charts of a study's results or its reliability, by the key `kind`.
STUDY_CHARTS: dict[KindName, type[StudyChart]] = {
    "lines": LineChart,
    "contour": ContourChart,
    "regime": RegimeChart,
    "compare": CompareChart,
    "ratio": RatioChart,
    "interaction": InteractionChart,
    "moment_curvature": MomentCurvatureChart,
    "section": SectionChart,
    "mechanism": MechanismChart,
    "load_cases": LoadCaseChart,
    "pareto": ParetoChart,
}
_RANKING_CHARTS = dict.fromkeys(RANKINGS, ranking_chart)
# The charts of the other analyses, by the results' attribute `analysis`.
ANALYSIS_CHARTS: dict[str, Callable[..., Figure]] = {
    "validation": agreement_chart,
    **_RANKING_CHARTS,
}
