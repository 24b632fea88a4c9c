"""Tables: text, workbooks, Parquet, layers of maps and matrices. `sources.py` is the way in."""
