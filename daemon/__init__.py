"""Inbox, events, store, replanning, outbox, and the command line."""
