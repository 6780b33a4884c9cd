"""Writes the manual's generated pages and pictures. It is no part of the installed package."""

from pathlib import Path
from typing import IO

from PIL import Image

DOCS = Path(__file__).parents[1]


def save_picture(source: Path | IO[bytes], target: Path) -> None:
    """Save it with 256 colours, which keeps the repository small."""
    picture = Image.open(source).convert("RGB")
    small = picture.quantize(256, Image.Quantize.MEDIANCUT, dither=Image.Dither.NONE)
    small.save(target, optimize=True)
