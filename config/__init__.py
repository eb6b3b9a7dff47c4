"""What users declare: the plant, and the rows of inbox files."""
