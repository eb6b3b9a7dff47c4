"""What a replan needs beyond single moves: a plan that was hit goes in, and one with fewer late orders comes out."""
