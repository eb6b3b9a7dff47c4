"""plant.xlsx: the table that plant.toml would give, laid out in sheets.

forms.py turns values into cells and back, sheet.py and its four neighbours say what stands in which row and column,
lines.py finds them, book.py joins the sheets, and xlsx_*.py are the file.
Columns and settings follow from the plant's models.
"""
