"""What is known of a site: a fold over its logged rows and published plans, and the Problem that follows from it."""
