"""In: the plans and files that a site has stored. Out: a webhook call or an e-mail for what a planner must know now."""
