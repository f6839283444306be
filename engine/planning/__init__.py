"""A planner's work: whole catalogues, fits to history, back-tests, what-ifs, the study."""
