"""The default solver: annealing for any shop, and the best known searches where a shop has a known structure."""
