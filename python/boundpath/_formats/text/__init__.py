"""A file's bytes as text, words and cells, and writing a file safely."""
