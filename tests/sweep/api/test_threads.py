"""Every public function works from many threads at once, from a cold start."""

import subprocess
import sys
import threading

import pytest

import sweep
from sweep.engine import compilation
from tests.helpers import BEAM, ROOT, point, study

pytestmark = pytest.mark.short

OWN = """
import sweep

@sweep.model(inputs={"b": "mm"}, outputs={"A": "mm²"})
def square(b):
    return b * b
"""
PROGRAM = """
import threading, traceback
import sweep

BEAM, STUDY, OLD = {beam!r}, {study!r}, {old!r}
RANDOM = dict(model="aci318_flexure", outputs=["M"], sampling=dict(n=64),
              inputs=BEAM | dict(fc=dict(dist="lognormal", mean=30, cov=0.1)))
jobs = [
    lambda n: sweep.evaluate("aci318_flexure", **BEAM | dict(fy="60 ksi")).M.item(),
    lambda n: sweep.evaluate("own.py:square", b="2 in").A.item(),
    lambda n: sweep.dataset(STUDY).M.max().compute().item(),
    lambda n: sweep.run(STUDY, f"results{{n}}").M.max().compute().item(),
    lambda n: len(sweep.chart(STUDY, x="As", y="M", hue="fc", select=dict(d=500)).axes),
    lambda n: sweep.export(OLD, f"{{n}}.nc").stat().st_size,
    lambda n: str(sweep.explain("aci318_flexure", **BEAM)),
    lambda n: sweep.reliability(RANDOM, "M", "290 kN*m").pf.item(),
    lambda n: sweep.sensitivity(RANDOM).ST.item(),
    lambda n: sweep.validate("aci318_flexure", "tests.csv", test="M", output="M").ratio[0].item(),
]
start, found = threading.Barrier(3 * len(jobs)), {{}}

def work(number):
    start.wait()
    try:
        found[number] = jobs[number % len(jobs)](number)
    except BaseException:
        traceback.print_exc()

threads = [threading.Thread(target=work, args=(n,)) for n in range(start.parties)]
[thread.start() for thread in threads]
[thread.join() for thread in threads]
alone = [job(100 + number) for number, job in enumerate(jobs)]
assert [found.get(n) for n in range(start.parties)] == 3 * alone
"""


def test_every_function_at_once(tmp_path):
    (tmp_path / "own.py").write_text(OWN, "utf-8")
    (tmp_path / "tests.csv").write_text("b,d,As,fc,fy,M\n" + "300,450,1500,30,500,300\n" * 3)
    old = str(ROOT / "tests" / "stores" / "format_1")
    program = PROGRAM.format(beam=BEAM, study=study(), old=old)
    line = [sys.executable, "-c", program]
    done = subprocess.run(line, cwd=tmp_path, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0 and "Traceback" not in done.stderr, done.stderr


def test_a_model_that_is_ready_does_not_wait_for_one_that_is_compiling(monkeypatch):
    expected, entered, release = point("aci318_flexure", **BEAM), *(threading.Event() for _ in "ab")
    compiled_loop = compilation.compiled_loop

    def held_up(*arguments):
        entered.set()
        assert release.wait(60)
        return compiled_loop(*arguments)

    @sweep.model(inputs={"b": "mm"}, outputs={"A": "mm²"})
    def slow(b):
        return b * b + 17

    monkeypatch.setattr(compilation, "compiled_loop", held_up)
    (other := threading.Thread(target=lambda: point(slow, b=2))).start()
    assert entered.wait(60)
    assert point("aci318_flexure", **BEAM)["M"] == expected["M"] and other.is_alive()
    release.set()
    other.join()
