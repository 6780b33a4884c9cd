"""Fast parametric sweeps of the strength of concrete members.

The names in `__all__` are the public interface. They load on first use, so that the command
line starts quickly.
"""

import importlib
import threading
from typing import TYPE_CHECKING, Any

from sweep.errors import InputError, RunError, StoreError, SweepWarning
from sweep.version import __version__

if TYPE_CHECKING:
    from kernels.declaration import Input, Limit, Option, Output, model
    from kernels.numerics.user_roots import find_root
    from sweep.analyses.reliability.analysis import reliability
    from sweep.analyses.sensitivity.analysis import sensitivity
    from sweep.analyses.validation.validate import validate
    from sweep.api.chart import chart
    from sweep.api.dataset import dataset
    from sweep.api.describe import describe, list_models
    from sweep.api.evaluate import evaluate
    from sweep.api.evaluate_frame import evaluate_table
    from sweep.api.export import export
    from sweep.api.run import run
    from sweep.api.to_dataframe import to_dataframe
    from sweep.engine.model_function import model_function
    from sweep.explaining.working import explain
    from sweep.explorer.server import explore
    from sweep.store.reading import open_results

# Threads that import a circle of modules from different ends each find one half made.
_importing = threading.RLock()
_HOMES = {
    "Input": "kernels.declaration",
    "Limit": "kernels.declaration",
    "Option": "kernels.declaration",
    "Output": "kernels.declaration",
    "model": "kernels.declaration",
    "chart": "sweep.api.chart",
    "dataset": "sweep.api.dataset",
    "describe": "sweep.api.describe",
    "evaluate": "sweep.api.evaluate",
    "evaluate_table": "sweep.api.evaluate_frame",
    "explain": "sweep.explaining.working",
    "explore": "sweep.explorer.server",
    "export": "sweep.api.export",
    "find_root": "kernels.numerics.user_roots",
    "list_models": "sweep.api.describe",
    "model_function": "sweep.engine.model_function",
    "open_results": "sweep.store.reading",
    "reliability": "sweep.analyses.reliability.analysis",
    "run": "sweep.api.run",
    "sensitivity": "sweep.analyses.sensitivity.analysis",
    "to_dataframe": "sweep.api.to_dataframe",
    "validate": "sweep.analyses.validation.validate",
}
__all__ = [
    "Input",
    "InputError",
    "Limit",
    "Option",
    "Output",
    "RunError",
    "StoreError",
    "SweepWarning",
    "__version__",
    "chart",
    "dataset",
    "describe",
    "evaluate",
    "evaluate_table",
    "explain",
    "explore",
    "export",
    "find_root",
    "list_models",
    "model",
    "model_function",
    "open_results",
    "reliability",
    "run",
    "sensitivity",
    "to_dataframe",
    "validate",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'sweep' has no attribute {name!r}")
    with _importing:
        globals()[name] = getattr(importlib.import_module(_HOMES[name]), name)
    return globals()[name]


def __dir__() -> list[str]:
    return __all__
