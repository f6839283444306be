"""What surrounds the pages: the item list, menus, opening and saving, and autosave."""
