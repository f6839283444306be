"""Which policy costs least, and how little any rule could cost."""
