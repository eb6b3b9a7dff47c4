"""One replan. In: the state at one moment. Out: plans from the solvers, published, or only tried as a what-if."""
