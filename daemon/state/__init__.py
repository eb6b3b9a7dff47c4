"""In: the logged rows and the last plan. Out: what is true now, and the Problem that a solver is given."""
