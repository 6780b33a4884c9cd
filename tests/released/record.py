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
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        facts = [parameter.kind.name.lower()]
        if parameter.kind <= parameter.POSITIONAL_OR_KEYWORD:
            facts.append(f"at {position}")
        facts += [
            "required" if parameter.default is parameter.empty else f"= {parameter.default!r}"
        ]
        found[parameter.name] = " ".join(facts)
    return found


def _python():
    found = {}
    for name in sweep.__all__:
        public = getattr(sweep, name)
        if isinstance(public, type) and issubclass(public, Exception):
            found[name] = {base.__name__: "base" for base in public.__mro__[1:]}
        else:
            found[name] = _parameters(public) if callable(public) else {}
    return found


def _flags(command):
    found, arguments = {}, 0
    for parameter in command.params:
        need = "required" if parameter.required else "optional"
        if parameter.param_type_name == "argument":
            found[f"argument {arguments}"] = f"{need}, {'many' if parameter.nargs < 0 else 'one'}"
            arguments += 1
        else:
            takes = (
                "no value" if parameter.is_flag else ("values" if parameter.multiple else "a value")
            )
            found |= dict.fromkeys(parameter.opts, f"{need}, {takes}")
    return found


def _commands():
    group = typer.main.get_command(app)
    return {"": _flags(group)} | {name: _flags(command) for name, command in group.commands.items()}


def _keys(table):
    found = {}
    for key, field in table.model_json_schema()["properties"].items():
        declared = table.model_fields[key]
        found[key] = "required" if declared.is_required() else f"= {declared.default!r}"
        for part in (field, *field.get("anyOf", ())):
            found |= {f"{key} = {choice}": "choice" for choice in part.get("enum", ())}
    return found


def _config():
    tables = [member for member in vars(schema).values() if isinstance(member, type)]
    return {table.__name__: _keys(table) for table in tables if issubclass(table, schema.Table)}


def _names(model):
    found = {f"output {name}": output.unit for name, output in model.outputs.items()}
    for name, declared in model.inputs.items():
        if isinstance(declared, Option):
            found[f"option {name}"] = f"= {declared.choices[declared.default_position]}"
            found |= {f"option {name} = {choice}": "choice" for choice in declared.choices}
        else:
            found[f"input {name}"] = (
                f"{declared.unit}, required" if declared.required else declared.unit
            )
    return found


def _members(returned):
    """The public methods and fields of an object that a public function returns."""
    found = dict.fromkeys(getattr(returned, "__annotations__", {}), "field")
    for name, method in inspect.getmembers(returned, inspect.isfunction):
        if not name.startswith("_"):
            found |= {f"{name}({key})": facts for key, facts in _parameters(method).items()}
    return found


def _chart_keys(chart):
    """`**others` has no default, and yet no caller has to give it."""
    return {
        name: "optional" if facts.startswith("var_keyword") else facts.rpartition(" = ")[2]
        for name, facts in _parameters(chart).items()
    }


def _defaults(model):
    defaults = {
        name: declared.default
        for name, declared in model.inputs.items()
        if declared.default is not None
    }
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
    values = {name: array.item() for name, array in sweep.evaluate(model, **model.typical).items()}
    finite = {name: value if math.isfinite(value) else None for name, value in values.items()}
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
    return old | {
        key: _extended(old[key], entry) if key in old else entry for key, entry in new.items()
    }


if __name__ == "__main__":
    known = json.loads(RECORD.read_text("utf-8")) if RECORD.exists() else {}
    results = {name: _result(model) for name, model in builtin_models().items()}
    names = {
        name: " ".join([*model.inputs, *model.outputs]) for name, model in builtin_models().items()
    }
    record = _extended(known, interface() | {"first names": names})
    record |= {"results": results | known.get("results", {})}
    RECORD.write_text(json.dumps(record, indent=1, ensure_ascii=False) + "\n", "utf-8")
