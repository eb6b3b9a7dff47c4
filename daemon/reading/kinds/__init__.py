"""A table with its layout in, typed rows out: a module for each kind of file."""
