"""Describes the public interface. `python -m tests.released.record` adds what is new to the record.

An entry is never rewritten, so the record only grows.
"""

import inspect
import json
import math
import warnings
from pathlib import Path

import typer

import sweep
from kernels.catalogue import builtin_models
from kernels.declaration import Model, Option
from sweep.charts.agreement import agreement_chart
from sweep.charts.rankings import ranking_chart
from sweep.cli import app
from sweep.config import schema
from sweep.engine import model_function
from sweep.explaining.working import Working
from sweep.explorer.server import Explorer
from sweep.results import flags

RECORD = Path(__file__).with_name("interface.json")


def _parameters(function):
    found = {}
    for position, it in enumerate(inspect.signature(function).parameters.values()):
        facts = [it.kind.name.lower()]
        facts += [f"at {position}"] * (it.kind <= it.POSITIONAL_OR_KEYWORD)
        facts += ["required" if it.default is it.empty else f"= {it.default!r}"]
        found[it.name] = " ".join(facts)
    return found


def _python():
    found = {}
    for name in sweep.__all__:
        it = getattr(sweep, name)
        if isinstance(it, type) and issubclass(it, Exception):
            found[name] = {base.__name__: "base" for base in it.__mro__[1:]}
        else:
            found[name] = _parameters(it) if callable(it) else {}
    return found


def _flags(command):
    found, arguments = {}, 0
    for it in command.params:
        need = "required" if it.required else "optional"
        if it.param_type_name == "argument":
            found[f"argument {arguments}"] = f"{need}, {'many' if it.nargs < 0 else 'one'}"
            arguments += 1
        else:
            takes = "no value" if it.is_flag else ("values" if it.multiple else "a value")
            found |= dict.fromkeys(it.opts, f"{need}, {takes}")
    return found


def _commands():
    group = typer.main.get_command(app)
    return {"": _flags(group)} | {name: _flags(it) for name, it in group.commands.items()}


def _keys(table):
    found = {}
    for key, field in table.model_json_schema()["properties"].items():
        it = table.model_fields[key]
        found[key] = "required" if it.is_required() else f"= {it.default!r}"
        for part in (field, *field.get("anyOf", ())):
            found |= {f"{key} = {choice}": "choice" for choice in part.get("enum", ())}
    return found


def _config():
    tables = [it for it in vars(schema).values() if isinstance(it, type)]
    return {it.__name__: _keys(it) for it in tables if issubclass(it, schema.Table)}


def _names(model):
    found = {f"output {name}": it.unit for name, it in model.outputs.items()}
    for name, it in model.inputs.items():
        if isinstance(it, Option):
            found[f"option {name}"] = f"= {it.choices[it.default_position]}"
            found |= {f"option {name} = {choice}": "choice" for choice in it.choices}
        else:
            found[f"input {name}"] = it.unit + ", required" * it.required
    return found


def _members(returned):
    """The public methods and fields of an object that a public function returns."""
    found = dict.fromkeys(getattr(returned, "__annotations__", {}), "field")
    for name, method in inspect.getmembers(returned, inspect.isfunction):
        if not name.startswith("_"):
            found |= {f"{name}({key})": facts for key, facts in _parameters(method).items()}
    return found


def _chart_keys(chart):
    return {name: facts.rpartition(" = ")[2] for name, facts in _parameters(chart).items()}


def _defaults(model):
    defaults = {name: it.default for name, it in model.inputs.items() if it.default is not None}
    return {name: repr(default) for name, default in defaults.items()}


def _limit_numbers(*models):
    """Programs compare `code_limit` with these. They run on across the models of a study."""
    inputs = {name: value for model in models for name, value in model.typical.items()}
    config = {"model": [model.name for model in models], "inputs": inputs}
    with warnings.catch_warnings(action="ignore"):
        label = sweep.dataset(config)["code_limit"].attrs
    return {str(number): word for number, word in flags.words(label).items()}


def _limits():
    limited = {name: model for name, model in builtin_models().items() if model.limits}
    studies = [[name] for name in limited] + [["aci318_shear", "ec2_shear"]]
    return {" and ".join(names): _limit_numbers(*map(limited.get, names)) for names in studies}


def _called_fields(model):
    """A user's model may unpack the result of a `model_function` by position."""
    fields = getattr(model_function, model.name)._fields
    return {name: f"at {position}" for position, name in enumerate(fields)}


def _result(model):
    values = {name: it.item() for name, it in sweep.evaluate(model, **model.typical).items()}
    finite = {name: it if math.isfinite(it) else None for name, it in values.items()}
    return {"inputs": dict(model.typical), "outputs": finite}


def interface():
    return {
        "python": _python(),
        "commands": _commands(),
        "config": _config(),
        "models": {name: _names(model) for name, model in builtin_models().items()},
        "defaults": {name: _defaults(model) for name, model in builtin_models().items()},
        "limits": _limits(),
        "called": {name: _called_fields(model) for name, model in builtin_models().items()},
        "returned": {kind.__name__: _members(kind) for kind in (Explorer, Model, Working)},
        "chart keys": {
            "sensitivity": _chart_keys(ranking_chart),
            "validation": _chart_keys(agreement_chart),
        },
    }


def _extended(old, new):
    if not isinstance(old, dict):
        return old
    return old | {key: _extended(old[key], it) if key in old else it for key, it in new.items()}


if __name__ == "__main__":
    known = json.loads(RECORD.read_text("utf-8")) if RECORD.exists() else {}
    results = {name: _result(model) for name, model in builtin_models().items()}
    names = {name: " ".join([*it.inputs, *it.outputs]) for name, it in builtin_models().items()}
    record = _extended(known, interface() | {"first names": names})
    record |= {"results": results | known.get("results", {})}
    RECORD.write_text(json.dumps(record, indent=1, ensure_ascii=False) + "\n", "utf-8")
