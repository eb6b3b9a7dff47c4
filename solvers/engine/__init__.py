"""The decoder that every solver shares: flat tables, and kernels that keep a plan valid and priced as it is edited."""
