"""A Problem in, a Plan out. Knows no files, database or page."""
