"""The pages of a booklet once they are drawn, and their one PDF file."""

import io
import os
from pathlib import Path

from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

from sweep.charts import appearance, frame
from sweep.common.saving import draft_of
from sweep.errors import InputError


def check_ending(ending: str) -> None:
    if ending != "pdf":
        raise InputError("with `page`, the chart is a booklet, and only a pdf file holds pages.")


class Booklet(list[Figure]):
    """A figure for each page."""

    def as_pdf(self) -> bytes:
        """Return every page in one undated file."""
        buffer = io.BytesIO()
        with (
            appearance.lock,
            appearance.embedding_fonts(),
            PdfPages(buffer, metadata={"CreationDate": None}) as file,
        ):
            for figure in self:
                file.savefig(figure)
        return buffer.getvalue()

    def savefig(self, path: str | os.PathLike[str]) -> None:
        """Write every page to one PDF file."""
        target = Path(path).expanduser()
        check_ending(target.suffix.lower()[1:])
        with draft_of(target) as draft:
            draft.write_bytes(self.as_pdf())


Drawn = Figure | Booklet


def first_page(drawn: Drawn) -> Figure:
    return drawn[0] if isinstance(drawn, Booklet) else drawn


def file_content(drawn: Drawn, ending: str) -> bytes:
    """Return a chart or a booklet as a file with that ending."""
    if not isinstance(drawn, Booklet):
        return frame.image(drawn, ending)
    check_ending(ending)
    return drawn.as_pdf()
