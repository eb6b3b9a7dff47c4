"""The database. In: logged rows and published plans, from its one writer. Out: the state, and recent plans."""
