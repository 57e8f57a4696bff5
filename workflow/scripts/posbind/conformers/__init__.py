"""From a molecule to its conformers' force-field geometries."""
