"""Figures and tables as plain data, made by pure functions. Plotly's own classes take seconds on a large plan."""
