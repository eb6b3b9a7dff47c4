"""What a user has in, a site out: a plant drafted from their files, and the saving of a plant."""
