"""The annealer's moves: an operation goes in, and an edit for the decoder to settle comes out, or False."""
