"""Users' files: the project, sales histories and item tables in, policies out."""
