"""What a molecule is: names, SMILES, structure files and atom types."""
