"""In: the files that people drop. Out: their rows, logged and folded onto the state; each file, kept or rejected."""
