"""The thesis's experiments (chapter 4), computed afresh."""

from .report import reproduce

__all__ = ["reproduce"]
