"""Bytes in, tables of cells out: CSV, workbooks and JSON."""
