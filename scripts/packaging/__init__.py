"""What build.spec and scripts/package.py need beyond the program itself."""
