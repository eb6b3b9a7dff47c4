"""The chance that each order keeps its promise. In: a verified plan and the site's history. Out: odds, safe dates."""
