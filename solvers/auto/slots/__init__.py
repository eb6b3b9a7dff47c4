"""Like jobs of one step on parallel machines, under prices: a shop goes in, and choices for a cheaper plan come out."""
