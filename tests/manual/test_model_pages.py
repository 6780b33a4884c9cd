"""The model reference and the glossary leave nothing out."""

from docs.tools import DOCS, choosing, glossary, glossary_text
from kernels.catalogue import builtin_models
from sweep.models import lab_results

FOLDER = DOCS / "reference" / "models"
MODELS = builtin_models()


def page_of(name):
    return (FOLDER / f"{name}.md").read_text("utf-8")


def test_each_model_has_one_page_and_one_row():
    assert sorted(" ".join(choosing.TOPICS.values()).split()) == sorted(MODELS)
    assert {page.stem for page in FOLDER.iterdir()} == {"index", *MODELS}


def test_each_example_is_in_range_and_passes_its_check():
    for name, model in MODELS.items():
        assert "\nstatus: ok\n" in page_of(name), name
        assert ("```text\nPASS" in page_of(name)) == bool(model.check), name


def test_cautions_stand_before_the_inputs():
    for name, model in MODELS.items():
        top = page_of(name).partition("## Inputs")[0].replace(r"\*", "*")
        notes = model.notes
        for words in (*notes.unchecked_limits, *notes.unconfirmed, *notes.warnings.values()):
            assert words in top, name
        for figure in lab_results.figures_of(model):
            assert not figure.overrates or f"of {figure.n} {figure.members}" in top, name


def test_the_glossary_flags_each_name_whose_unit_or_meaning_is_declared_to_differ():
    for name, declared in glossary.declarations().items():
        differs = any(getattr(one, "differs", "") for one in declared)
        if differs or len({one.unit for one in declared}) > 1:
            assert name in glossary_text.SEVERAL_MEANINGS
