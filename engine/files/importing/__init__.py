"""From a sales export and an item table to the scenarios of a project."""
