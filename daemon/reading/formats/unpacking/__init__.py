"""A program that spreadsheets.py runs: a workbook on standard input, its cells pickled on standard output.

calamine reads the values. What it drops and Excel shows is put back from the file: #N/A, a formula never worked out,
the zeros of 007, a time of 00:00, the unit in a number format. Nothing else of ours is imported, for a quick start.
"""
