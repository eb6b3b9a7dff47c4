"""What the commands do and print. cli.py imports each only when it is run, so that `--help` answers at once."""
