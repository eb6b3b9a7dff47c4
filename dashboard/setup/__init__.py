"""The parts of the page that make and edit the plant. They are for planners only."""
