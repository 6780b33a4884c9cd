"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
import tomllib

import pytest

import sweep
from tests.helpers import ROOT, command

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.S)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_python_examples_run(page, capsys):
    examples, namespace = blocks(ROOT / page, "python"), {"__name__": "example"}
    for example in examples:
        exec(example, namespace)
    assert capsys.readouterr().out.strip().endswith(("[0 0]", "[0 1]"))


def test_the_tutorial_gives_what_it_says(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = ROOT / "docs" / "tutorial.md"
    names = re.findall(r"Save this as `(.*?)`", text := page.read_text("utf-8"))
    for name, config in zip(names, blocks(page, "toml"), strict=True):
        (tmp_path / name).write_text(config, "utf-8")
    results = [
        command(*shlex.split(written)[1:]) for written in "".join(blocks(page, "sh")).splitlines()
    ]
    assert [result.exit_code for result in results] == [0] * 6
    phi_M = float(re.search(r"phi_M +(\S+)", results[0].stdout)[1])
    beta = float(results[-1].stdout.splitlines()[1].split()[3])
    assert f"is {phi_M:.0f} kN·m" in text and f"`beta` is {beta:.1f}," in text
    assert re.search(r"\n250,PASS,.*,300,500,3d25", (tmp_path / "best.csv").read_text("utf-8"))


def test_the_config_example_draws_its_chart_also_for_a_paper(tmp_path, monkeypatch):
    (example,) = blocks(ROOT / "docs" / "config.md", "toml")
    assert len(sweep.chart(sweep.dataset(tomllib.loads(example))).axes[0].texts) == 3
    monkeypatch.chdir(tmp_path)
    (tmp_path / "study.toml").write_text(example, "utf-8")
    (for_a_paper,), namespace = blocks(ROOT / "docs" / "charts.md", "python"), {"sweep": sweep}
    exec(for_a_paper, namespace)
    assert namespace["figure"].get_figwidth() == 3.5


@pytest.mark.filterwarnings("error::sweep.SweepWarning")
def test_the_example_of_units():
    (example,) = blocks(ROOT / "docs" / "units.md", "toml")
    Mu = sweep.dataset(tomllib.loads(example))["Mu"].sel(L=6000, qk=0.005)
    assert Mu.values == pytest.approx((1.35 * 25 * 0.22 + 1.5 * 5) * 6**2 / 8)


@pytest.mark.parametrize("page", PAGES, ids=lambda item: item.name)
def test_links(page):
    for target in re.findall(r"\]\(([^)#]+)(?:#[^)]*)?\)", page.read_text("utf-8")):
        assert (page.parent / target).exists(), target
