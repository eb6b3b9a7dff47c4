"""What a user has in, a site out.

survey.py finds what the tables of their files hold. bookings.py reads a log of past production, from which
working_hours.py and past_routes.py learn. listed.py reads routings and orders. draft.py makes one plant of it all,
with the parts in plant_parts.py and the files in first_inbox.py, and saving.py writes it.
"""
