"""The generated reference leaves nothing out."""

import re

import sweep
from docs.tools import commands, config_keys, functions
from sweep.config import schema
from tests.helpers import ROOT


def test_every_public_name_has_a_page():
    listed = [name for names in functions.TOPICS.values() for name in names]
    assert sorted(listed) == sorted(set(sweep.__all__) - {"__version__"})


def test_every_table_of_a_config_is_listed():
    listed = {table for _, table, _ in config_keys.FORMS_OF_INPUTS + config_keys.OTHER_TABLES}
    tables = {
        value
        for value in vars(schema).values()
        if isinstance(value, type) and issubclass(value, schema.Table)
    }
    assert tables - listed == {schema.Table, schema.Labelled, schema.Config}


def test_every_environment_variable_is_listed():
    files = [file for package in ("sweep", "kernels") for file in (ROOT / package).rglob("*.py")]
    read = {
        name for file in files for name in re.findall(r'"(SWEEP_\w+)"', file.read_text("utf-8"))
    }
    assert read == set(commands.ENVIRONMENT)
