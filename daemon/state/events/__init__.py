"""In: the rows of a file, an edit of the plant, or an undo. Out: the state with them, and what the user must be told.

fold.py is the way in for rows. Each kind of row has a module, which works on the `Folding` of folding.py.
"""
