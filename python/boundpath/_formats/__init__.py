"""Files of networks: one module a format, over shared pieces for bytes, text and numbers."""
