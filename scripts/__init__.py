"""Set-up, checks and packaging. Nothing here ships with the program."""
