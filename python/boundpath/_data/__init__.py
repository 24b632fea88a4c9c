"""Plain arrays and the rules for reading them, for files, frames and graphs alike."""
