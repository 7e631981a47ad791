"""Meters, corrections and the solver. SI numbers and numpy only."""
