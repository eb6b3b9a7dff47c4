"""Measures Retakt as users run it. `python -m benchmarks --help` lists the suites."""
