"""The three fits behind the files in data/: cutoff radii, conformer energies, model charges."""
