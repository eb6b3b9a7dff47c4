"""A table in, its layout out: its header, its kind, and how each of its columns is read."""
