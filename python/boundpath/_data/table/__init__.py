"""The one route for tables: a file, a workbook or a frame becomes a `Table`, and then `Parts`."""
