"""Averages over conformers."""
