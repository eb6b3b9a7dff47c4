"""In: the site's database, read only. Out: its status and its plans, indexed once for all open pages."""
