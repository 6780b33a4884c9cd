"""Pieces of Markdown that the generated pages share."""

from collections.abc import Iterable, Sequence


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = []
    for row in (header, ["---"] * len(header), *rows):
        cells = [cell.replace("|", "\\|") for cell in row]
        lines.append(f"| {' | '.join(cells)} |")
    return "\n".join(lines)


def bullets(items: Iterable[str]) -> str:
    return "\n".join(f"- {item}" for item in items)


def code(language: str, text: str) -> str:
    return f"```{language}\n{text}\n```"


def page(title: str, *paragraphs: str) -> str:
    notice = "<!-- `make docs` writes this page from the code. An edit here would be lost. -->"
    return "\n\n".join([f"# {title}", notice, *filter(None, paragraphs)]) + "\n"
