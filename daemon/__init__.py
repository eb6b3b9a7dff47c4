"""In: files in a site's inbox. Out: plans in its outbox. Each folder is a stage, and imports only those before it:

reading, state, store, inbox, outbox, planning, alerts, service; then demo and commands.
"""
