"""The page: reads the store, draws, and sends requests through the inbox."""
