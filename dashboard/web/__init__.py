"""The server around the page: who may come in, and the routes beside it."""
