"""The thesis's experiments (chapter 4), computed afresh."""
