"""The glossary: sign conventions, units, the manual's terms, and the models' symbols."""

from collections import Counter, defaultdict

from docs.tools import glossary_text, latex, markdown
from kernels.catalogue import builtin_models
from kernels.declaration import Input, Output
from sweep.models.reference import unit_of

FEWEST_MODELS = 3  # a rarer name is left to the page of its model


def declarations() -> dict[str, list[Input | Output]]:
    """Return each model's declaration of each quantity, by its name."""
    found = defaultdict(list)
    for model in builtin_models().values():
        for name, declared in (*model.inputs.items(), *model.outputs.items()):
            if isinstance(declared, Input | Output) and name != model.section:
                found[name].append(declared)
    return dict(sorted(found.items(), key=lambda item: (item[0].lower(), item[0])))


def _symbol(name: str) -> str:
    symbol = latex.symbol(name)
    return "" if symbol.is_words else f"${symbol.text}$"


def _common_symbols() -> str:
    rows = []
    for name, declared in declarations().items():
        if len(declared) >= FEWEST_MODELS and name not in glossary_text.SEVERAL_MEANINGS:
            ((meaning, _),) = Counter(one.description for one in declared).most_common(1)
            rows.append((f"`{name}`", _symbol(name), meaning, unit_of(declared[0])))
    return markdown.table(("Name", "Symbol", "Usual meaning", "Unit"), rows)


def pages() -> dict[str, str]:
    terms = [(f"**{term}**", text) for term, text in glossary_text.TERMS.items()]
    ambiguous = [
        (f"`{name}`", _symbol(name), text) for name, text in glossary_text.SEVERAL_MEANINGS.items()
    ]
    text = markdown.page(
        "Glossary",
        glossary_text.CONVENTIONS,
        "## Terms",
        markdown.table(("Term", "Meaning"), terms),
        "## Names with more than one meaning",
        "Each model keeps the notation of its source, so these names mean different things in "
        "different models. Take care when one study gives such an input to several models.",
        markdown.table(("Name", "Symbol", "Meanings"), ambiguous),
        "## Symbols",
        "This table has the other inputs and outputs that three or more models share. A blank unit "
        "means a pure number. The [page of each model](reference/models/index.md) gives all of its "
        "names, with their exact meanings there.",
        _common_symbols(),
    )
    return {"glossary.md": text}
