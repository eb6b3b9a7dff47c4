"""One cell in, one value out: an amount, a duration, a moment or a word."""
