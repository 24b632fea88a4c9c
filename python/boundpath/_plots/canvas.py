"""What every picture shares: its axes, its colours, its text and how it is saved."""

from __future__ import annotations

import os
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TypeAlias, TypeGuard

from .._errors import InputError, import_extra
from .._formats.text.atomic import atomic_write

if TYPE_CHECKING:
    from matplotlib.axes import Axes

File: TypeAlias = "str | os.PathLike[str]"

# Okabe and Ito's colours, which stay distinct to colour-blind readers.
COLOURS = ("#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
INK = "#222222"
GREY = "#8c96a0"
DARK_GREY = "#55606b"
LITERAL: dict[str, Any] = {"parse_math": False, "usetex": False}
"""Text properties that keep a "$" or a backslash in a name from being read as mathematics."""

_DOTS_PER_INCH = 150
_LONGEST_NAME = 40


@contextmanager
def canvas(ax: Axes | None, file: File | None, size: tuple[float, float]) -> Iterator[Axes]:
    """Axes to draw on, saved to `file` afterwards. pyplot is used only when given neither."""
    axes_type = import_extra("matplotlib.axes", "plot").Axes
    if ax is not None and not isinstance(ax, axes_type):
        raise InputError(f"ax must be matplotlib Axes, not {type(ax).__name__}")
    image_format = None if file is None else _image_format(file)
    if ax is None:
        if file is None:
            figure = import_extra("matplotlib.pyplot", "plot").figure(figsize=size)
        else:
            figure = import_extra("matplotlib.figure", "plot").Figure(figsize=size)
        ax = figure.add_subplot()
    yield ax
    if file is not None:
        whole: Any = ax.figure
        with atomic_write(file) as stream:
            # A subfigure's `figure` is the one that holds it, and a figure's is itself.
            whole.figure.savefig(
                stream, format=image_format, dpi=_DOTS_PER_INCH, bbox_inches="tight"
            )


def is_page(file: File | None, ax: Axes | None) -> TypeGuard[File]:
    """Whether `file` names a web page rather than an image."""
    if not isinstance(file, str | os.PathLike):
        return False
    page = os.fsdecode(file).lower().endswith((".html", ".htm"))
    if page and ax is not None:
        raise InputError("a web page cannot be drawn on matplotlib axes; leave out ax")
    return page


def check_picture(file: File) -> None:
    """Refuse before a long search what could not be drawn after it."""
    if is_page(file, None):
        import_extra("plotly", "html")
    else:
        _image_format(file)


def _image_format(file: File) -> str:
    if not isinstance(file, str | os.PathLike):
        raise InputError(f"file must be the name of a file, not {type(file).__name__}")
    name = os.fsdecode(file)
    bases = import_extra("matplotlib.backend_bases", "plot")
    # PGF needs a TeX installation, and would hand it the names of the nodes.
    known = sorted(set(bases.FigureCanvasBase.get_supported_filetypes()) - {"pgf"})
    extension = os.path.splitext(name)[1][1:].lower()
    if extension not in known:
        endings = ", ".join(f".{ending}" for ending in sorted([*known, "html"]))
        raise InputError(f"a picture's name must end in one of {endings}", file=name)
    return extension


def name_text(name: object) -> str:
    """A name as a label of bounded length, without characters that an SVG file cannot hold."""
    text = str(name)
    if len(text) > _LONGEST_NAME:
        text = text[: _LONGEST_NAME - 1] + "\N{HORIZONTAL ELLIPSIS}"
    if text.isprintable():
        return text
    return "".join(" " if unicodedata.category(c) in ("Cc", "Cs", "Cn") else c for c in text)


def number_text(value: float, digits: int = 6) -> str:
    return f"{value:,.0f}" if 10 ** (digits - 1) <= value < 1e18 else f"{value:,.{digits}g}"


def with_unit(text: str, unit: str | None, brackets: bool = False) -> str:
    """A number as in "12 ms", or with `brackets` the name of an axis as in "delay (ms)"."""
    if not unit:
        return text
    return f"{text} ({unit})" if brackets else f"{text} {unit}"
