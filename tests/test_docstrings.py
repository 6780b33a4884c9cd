"""Every public function and class documents its parameters, and has an example."""

import inspect
import re

import pytest

import sweep

PUBLIC = [name for name in sweep.__all__ if callable(getattr(sweep, name))]


@pytest.mark.parametrize("name", PUBLIC)
def test_each_parameter_is_described(name):
    public = getattr(sweep, name)
    text = inspect.getdoc(public)
    is_error = isinstance(public, type) and issubclass(public, Exception)
    for parameter in () if is_error else inspect.signature(public).parameters:
        assert re.search(rf"^(\w+, )*\**{parameter}(, \w+)* :", text, re.M), parameter
    assert isinstance(public, type) or "Returns\n---" in text
    assert ">>> " in text  # which runs as part of its page in the manual
