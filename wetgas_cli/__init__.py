"""A command-line flow computer for wet gas."""

__version__ = "1.0.0"
