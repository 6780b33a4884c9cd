"""Every public function and class documents its parameters, and its example runs."""

import doctest
import inspect
import re
import shutil

import pytest

import sweep
from tests.helpers import ROOT

PUBLIC = [name for name in sweep.__all__ if callable(getattr(sweep, name))]


@pytest.mark.parametrize("name", PUBLIC)
def test_each_parameter_is_described(name):
    public = getattr(sweep, name)
    text = inspect.getdoc(public)
    is_error = isinstance(public, type) and issubclass(public, Exception)
    for parameter in () if is_error else inspect.signature(public).parameters:
        assert re.search(rf"^(\w+, )*\**{parameter}(, \w+)* :", text, re.M), parameter
    assert isinstance(public, type) or "Returns\n---" in text


@pytest.mark.filterwarnings("ignore::sweep.SweepWarning")
@pytest.mark.parametrize("name", PUBLIC)
def test_each_example(name, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "configs", tmp_path / "configs")
    monkeypatch.chdir(tmp_path)
    text = inspect.getdoc(getattr(sweep, name))
    example = doctest.DocTestParser().get_doctest(text, {}, name, None, 0)
    failed, tried = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example)
    assert tried and not failed
