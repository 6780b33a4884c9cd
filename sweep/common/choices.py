"""Which choice of an option a user's word stands for."""

from collections.abc import Collection

from sweep.common.text import spelled

# Everyday words for the choices of the built-in options.
_SYNONYMS = {
    "internal": "interior",
    "internal_span": "interior_span",
    "rectangular": "rectangle",
    "square": "rectangle",
    "circular": "circle",
    "round": "circle",
    "simply_supported": "simple",
    "cantilevered": "cantilever",
    "girder": "beam",
}


def choice_for(value: object, choices: Collection[str]) -> str | None:
    """Return the one of the `spelled` choices that the value names, if any."""
    word = spelled(value)
    joined = "_".join(word.replace("-", " ").split())
    return next((name for name in (word, joined, _SYNONYMS.get(joined)) if name in choices), None)


def choice_mentioned_in(cell: object, choices: Collection[str]) -> str | None:
    """As `choice_for`, but a label of two words may hold the choice, as "Corner col" does."""
    words = spelled(cell).split()
    long_words = [word for word in words if len(word) > 3] if len(words) == 2 else []
    return next(filter(None, (choice_for(text, choices) for text in (cell, *long_words))), None)
