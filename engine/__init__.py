"""Dynorder's inventory engine. The names in `__all__` are kept working from release to release."""

__version__ = "1.0.0"
