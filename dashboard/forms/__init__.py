"""What a planner can ask for. Each form has `fields`, which draws it, and `request`, which makes inbox rows of it."""
