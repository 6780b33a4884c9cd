"""Follows a page's code blocks in order, as a reader would. docs/contributing.md has the rules."""

import contextlib
import doctest
import io
import os
import re
import shlex
import signal
import subprocess
import sys
import tempfile
import tomllib
import warnings
from pathlib import Path

import pytest

import sweep
from tests.helpers import ROOT, command

SAVE = re.compile(r"[Ss]ave (?:this|it|these)\b[^`]* as `([^`]+)`")
ADD = re.compile(r"[Aa]dd (?:this|these)\b[^`]* to (?:the end of )?`([^`]+)`")
EXIT_STATUS = re.compile(r"# .*exit status (?:is )?(\d)")


class Reader:
    """Works in the current folder."""

    def __init__(self):
        self.namespace = {"__name__": "__main__"}
        self.printed = ""
        self.unused_studies = set()

    def follow(self, blocks):
        for block in blocks:
            if saved := SAVE.search(block.lead):
                self._write(saved[1], block.code, "w")
            elif added := ADD.search(block.lead):
                self._write(added[1], "\n" + block.code, "a")
            elif block.language == "toml":
                _compute(tomllib.loads(block.code))
            elif block.language == "text":
                self._compare(block.code)
            else:
                run = {"sh": self._shell, "python": self._python, "pycon": self._session}
                assert block.language in run, f"nothing runs this block:\n{block.code}"
                self.printed = run[block.language](block.code)
                self.unused_studies -= {name for name in self.unused_studies if name in block.code}
        for name in self.unused_studies:
            _compute(name)

    def _write(self, name, text, mode):
        with open(name, mode, encoding="utf-8") as file:
            file.write(text)
        if name.endswith(".toml") and {"model", "models"} & set(_config(name)):
            self.unused_studies.add(name)

    def _compare(self, shown):
        """What is shown was printed, in that order. Three dots stand for anything."""
        rest = " ".join(self.printed.split())
        for piece in re.split(r"\.\.\.|\n", shown):
            piece = " ".join(piece.split())
            assert piece in rest, f"{piece!r} is not in what was printed:\n{self.printed}"
            rest = rest[rest.index(piece) + len(piece) :]

    def _shell(self, code):
        lines = code.replace("\\\n", " ").splitlines()
        if all(line.startswith("make ") for line in lines):  # too slow to run a second time
            script = (ROOT / ".ci" / "run").read_text("utf-8")
            for line in lines:
                assert re.search(rf"^[^#]*{line.partition('#')[0].strip()}\b", script, re.M), line
            return ""
        if not all(line.startswith(("sweep ", "cat ")) for line in lines):
            return in_bash(code, Path(sys.executable).parent)
        return "".join(map(_one_command, lines))

    def _python(self, code):
        with (
            contextlib.redirect_stdout(io.StringIO()) as printed,
            warnings.catch_warnings(record=True) as raised,
        ):
            warnings.simplefilter("always", sweep.SweepWarning)
            exec(compile(code, "example", "exec"), self.namespace)
        return "".join(f"{warning.message}\n" for warning in raised) + printed.getvalue()

    def _session(self, code):
        example = doctest.DocTestParser().get_doctest(code, {}, "example", None, 0)
        failed, tried = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example)
        assert tried and not failed
        return ""


def _config(name):
    return tomllib.loads(Path(name).read_text("utf-8"))


def _compute(study):
    config = study if isinstance(study, dict) else _config(study)
    assert {"model", "models"} & set(config), f"this is no whole study: {config}"
    if "reliability" in config:
        sweep.reliability(study)
    else:
        with tempfile.TemporaryDirectory() as out:
            sweep.run(study, out)


def _one_command(line):
    """Runs it in this process, which spares a second of start-up."""
    program, *arguments = shlex.split(line, comments=True)
    if program == "cat":
        return Path(*arguments).read_text("utf-8-sig")
    redirected = arguments[-2:-1] == [">"]
    result = command(*(arguments[:-2] if redirected else arguments))
    stated = EXIT_STATUS.search(line)
    assert result.exit_code == (int(stated[1]) if stated else 0), (line, result.output)
    if redirected:
        Path(arguments[-1]).write_text(result.stdout, "utf-8")
    return result.stdout + result.stderr


def in_bash(code, *first_on_path, **variables):
    """Runs it in a shell, and then ends whatever it left in the background."""
    if os.name != "posix":
        pytest.skip("needs a POSIX shell")
    path = os.pathsep.join([*map(str, first_on_path), os.environ["PATH"]])
    with tempfile.TemporaryFile("w+", encoding="utf-8") as log:
        shell = subprocess.Popen(
            ["bash", "-e", "-c", code],
            stdout=log,
            stderr=log,
            env=os.environ | variables | {"PATH": path},
            start_new_session=True,
        )
        try:
            shell.wait(timeout=600)
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(shell.pid, signal.SIGKILL)
        log.seek(0)
        printed = log.read()
    assert shell.returncode == 0, f"{code}\n{printed}"
    return printed
