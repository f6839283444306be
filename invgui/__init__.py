"""What users face: the commands, the window and the report. No inventory arithmetic lives here."""
