"""A Problem goes in, and the engine's tables come out, with nothing placed yet. Names and dates stop here."""
