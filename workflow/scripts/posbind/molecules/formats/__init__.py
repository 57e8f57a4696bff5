"""Readers for the files of other programs. Each gives `Atoms`, and knows nothing of bonds."""
