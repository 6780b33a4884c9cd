"""Compiled loops are kept, and Numba's internals have a fallback that gives the same bits."""

import os
import subprocess
import sys

import pytest

from kernels import numba_internals
from sweep.models.user import compiler_pass

OWN = """
import sweep

@sweep.model(inputs={"x": "1"}, outputs={"y": "1"})
def unset(x):
    if x > 0:
        y = 2 * x
    return y

print(sweep.evaluate(unset, x=[1, -1]).status.values.tolist())
"""
SHIPPED = """
import numpy as np, sweep, sweep.engine.blocks

sweep.engine.blocks.MOST_INTERPRETED = -1
loads = np.linspace(-500, 3000, 7)
column = dict(b=400, h=400, n_b=3, n_h=3, cover_to_centre=50, rho=0.02, fc=30, fy=500)
print(sweep.evaluate("ec2_column", **column, N=loads).M.values.tolist())
"""


def printed(program, **environment):
    line, environment = [sys.executable, "-c", program], os.environ | environment
    done = subprocess.run(line, env=environment, capture_output=True, text=True, check=True)
    return done.stdout, done.stderr


def machine_code(folder):
    return {file.name: file.stat().st_mtime_ns for file in folder.rglob("*.nbc")}


def test_an_own_model_is_quiet_and_cached_for_each_setting_of_the_compiler(tmp_path):
    assert printed(OWN, SWEEP_CACHE_DIR=str(tmp_path)) == ("[0, 3]\n", "")
    first = machine_code(tmp_path)
    printed(OWN, SWEEP_CACHE_DIR=str(tmp_path))
    assert len(first) == 1 and machine_code(tmp_path) == first
    printed(OWN, SWEEP_CACHE_DIR=str(tmp_path), NUMBA_LOOP_VECTORIZE="0")
    assert len(machine_code(tmp_path)) == 2


@pytest.mark.exhaustive
def test_plain_numba_gives_the_same_bits():
    plain = printed(OWN + SHIPPED, SWEEP_PLAIN_NUMBA="1")[0]
    assert plain == "[0, 3]\n" + printed(SHIPPED)[0]


def test_the_trials_for_a_later_numba():
    assert numba_internals._passes_trial(numba_internals._linker()) and compiler_pass.passes_trial()


def test_a_numba_without_the_internals_is_no_error():
    removed = "import numba.core.codegen as codegen; del codegen.JITCodeLibrary\n"
    asked = "from kernels.numba_internals import working_linker; print(working_linker())"
    assert printed(removed + asked)[0] == "None\n"


SMALL_JOBS = """
import time, numpy as np, sweep
from sweep.engine import background, blocks, compilation

def strengths():
    beams = dict(b=300, d=np.arange(300, 900), fc=30, Asw=100, s=200, fyw=500)
    return sweep.evaluate("mc90_shear", **beams)["V"].values.tobytes()

blocks.LOADING_SECONDS = 0
compiled_loop, compilation.compiled_loop = compilation.compiled_loop, None
first = strengths()
print(background.is_compiling())
while background.is_compiling():
    time.sleep(0.05)
loaded = []
compilation.compiled_loop = lambda *given: loaded.append(compiled_loop(*given)) or loaded[-1]
print(strengths() == first, [len(loop.stats.cache_hits) for loop in loaded])
"""


def test_a_small_job_leaves_compiling_to_the_background(tmp_path):
    found = printed(SMALL_JOBS, SWEEP_CACHE_DIR=str(tmp_path), SWEEP_BACKGROUND="1")
    assert found == ("True\nTrue [1]\n", "")
