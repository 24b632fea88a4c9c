"""The thesis's experiments (chapter 4), computed afresh."""

from ._report import reproduce

__all__ = ["reproduce"]
