"""The default solver: the repaired plan goes in, and the best plan found comes out. `search.py` wires the stages."""
