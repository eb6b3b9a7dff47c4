"""One view to a file, each with a `show(visit)`."""
