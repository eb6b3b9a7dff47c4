"""The running process: its loop, clock and heartbeat, the dashboard as its child, and what others may ask of a site."""
