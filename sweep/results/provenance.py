"""Says in words what results hold fixed, and where their models come from."""

import json
from typing import Any

import xarray as xr

from sweep import units
from sweep.common.text import amount, axis_in_words
from sweep.results.label_stamps import joined_along
from sweep.results.verdict import SCOPES


def recorded(dataset: xr.Dataset, key: str, otherwise: Any) -> Any:
    try:
        found = json.loads(dataset.attrs[key])
    except (KeyError, TypeError, ValueError):
        return otherwise
    return found if isinstance(found, type(otherwise)) else otherwise


def models_shown(dataset: xr.Dataset) -> list[dict[str, Any]]:
    models = recorded(dataset, "models", [])
    if "model" in dataset.coords:
        shown = dataset["model"].values.reshape(-1).tolist()
        return [model for model in models if model["label"] in shown]
    return models


def _stated(name: str, fact: dict[str, Any], system: str) -> str:
    if isinstance(fact["value"], str):
        return f"{name} = {fact['value']}"
    scale, unit = units.displayed(fact.get("units", "1"), system)
    value = amount(fact["value"] * scale, unit, 6 if scale == 1 else 4)
    return f"{name} = {fact['name']} ({value})" if "name" in fact else f"{name} = {value}"


def fixed_inputs(dataset: xr.Dataset, system: str = "SI", short: bool = False) -> list[str]:
    """Lines for a caption. The dataset's scalar coordinates are already in `system`."""
    inputs, models = recorded(dataset, "inputs", {}), models_shown(dataset)
    own = {model["label"]: {**model["inputs"]} for model in models}
    joined, search = joined_along(dataset), recorded(dataset, "search", {})
    known = {*inputs, *(name for facts in own.values() for name in facts)}
    if not known.issuperset(joined):  # any input may differ between the parts
        inputs, own, models = {}, {}, []
    for facts in (inputs, *own.values()):
        for name in (*dataset.dims, *dataset.coords, *search.get("over", ())):
            facts.pop(name, None)
    for name in dict.fromkeys(name for facts in own.values() for name in facts):
        facts = [it[name] for it in own.values() if name in it]
        everyone = len(facts) == len(own) or name in inputs
        if everyone and all(fact == facts[0] for fact in facts):
            shared = inputs.get(name, {})
            inputs[name] = shared if shared.get("value") == facts[0]["value"] else facts[0]
            for it in own.values():
                it.pop(name, None)
        else:
            inputs.pop(name, None)
    for name, value in recorded(dataset, "config", {}).get("derived", {}).items():
        if name in dataset.variables:
            formula = value if isinstance(value, str) else value["expr"]
            inputs[name] = {"value": formula, "expression": True}

    def stated(kind: str | None) -> list[str]:
        return [
            _stated(name, fact, system)
            for name, fact in inputs.items()
            if next((key for key in ("default", "expression", "random") if fact.get(key)), None)
            == kind
        ]

    selected = [
        f"{name} = {amount(it.item(), it.attrs.get('units', '1'), 5)}"
        for name, it in dataset.coords.items()
        if not it.dims
    ]
    sampling = recorded(dataset, "config", {}).get("sampling", {})
    groups = {
        "Best design": [search["words"]] if search else [],
        "Searched": [f"{name} = {words}" for name, words in search.get("over", {}).items()],
        "Fixed": selected + stated(None),
        "Random": stated("random"),
        "Correlated": [f"{a} and {b}, {rho:g}" for a, b, rho in sampling.get("correlation", [])],
        "Formulas" + (" (in mm, MPa and kN)" if system.upper() == "US" else ""): stated(
            "expression"
        ),
        "Defaults": stated("default"),
    }
    for label, settings in own.items():
        groups[f"For {label}"] = [_stated(name, fact, system) for name, fact in settings.items()]
    for model in models:
        if model.get("ignores"):
            groups[f"For {model['label']}"].append(f"takes no {', '.join(model['ignores'])}")
    if short:
        ignoring = {k: [it for it in v if it.startswith("takes no")] for k, v in groups.items()}
        groups = ignoring | {
            key: groups[key] for key in ("Best design", "Fixed", "Random", "Correlated")
        }
    lines = [f"{heading}: {'; '.join(items)}" for heading, items in groups.items() if items]
    if joined:
        along = ", ".join(joined)
        lines.insert(
            0, f"Results joined along {along}. Only the first's inputs and source are known."
        )
    return lines


def sources(dataset: xr.Dataset) -> list[str]:
    models = models_shown(dataset) or [
        {"name": dataset.attrs.get("model", "Source"), "source": dataset.attrs.get("source", "")}
    ]
    return list(dict.fromkeys(f"{it['name']}: {it['source']}" for it in models if it["source"]))


def input_rows(dataset: xr.Dataset) -> list[tuple[str, str]]:
    """Each axis and each stated input, with its values in words."""
    rows = [
        (str(name), axis_in_words(dataset[name].values, dataset[name].attrs.get("units", "1")))
        for name in dataset.dims
    ]
    if search := recorded(dataset, "search", {}):
        rows += [(f"{name} (searched)", words) for name, words in search["over"].items()]
        rows.append(("best design", search["words"]))
    inputs = recorded(dataset, "inputs", {})
    return rows + [
        (name, _stated(name, it, "SI").split(" = ", 1)[1]) for name, it in inputs.items()
    ]


def warnings(dataset: xr.Dataset) -> list[str]:
    remarks = str(dataset.attrs.get("remarks", "")).splitlines()
    return [note for note in notes(dataset) if note not in remarks]


def notes(dataset: xr.Dataset) -> list[str]:
    found = str(dataset.attrs.get("notes", "")).splitlines()
    checks = any(str(model.get("name")).endswith("_check") for model in models_shown(dataset))
    if checks and SCOPES not in dataset.attrs:
        found.append(
            "These results predate the check of loads: a utilisation above 1 fails, though "
            "code_limit says permitted. Run the study again."
        )
    return found
