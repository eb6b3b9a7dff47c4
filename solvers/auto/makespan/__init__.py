"""The best known searches for classic makespan problems: such a shop goes in, and the engine's choices come out."""
