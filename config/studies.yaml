# The comparisons with experiment and the fits to measurements. Run: ./run studies
# The measured molecules need no entry here: they come from the table of measurements.
molecules:
  - propane
  - butane
  - pentane
  - hexane
  - heptane
  - octane
  - nonane
  - decane
  - undecane
  - dodecane
  - tridecane
  - tetradecane
  - pentadecane
  - hexadecane

  # The same chains, and the same calculations, weighted by coupled-cluster free energies.
  - {name: propane_cc, smiles: CCC, conformer_energies: coupled_cluster}
  - {name: butane_cc, smiles: CCCC, conformer_energies: coupled_cluster}
  - {name: pentane_cc, smiles: CCCCC, conformer_energies: coupled_cluster}
  - {name: hexane_cc, smiles: CCCCCC, conformer_energies: coupled_cluster}
  - {name: heptane_cc, smiles: CCCCCCC, conformer_energies: coupled_cluster}
  - {name: octane_cc, smiles: CCCCCCCC, conformer_energies: coupled_cluster}
  - {name: nonane_cc, smiles: CCCCCCCCC, conformer_energies: coupled_cluster}
  - {name: decane_cc, smiles: CCCCCCCCCC, conformer_energies: coupled_cluster}
  - {name: undecane_cc, smiles: CCCCCCCCCCC, conformer_energies: coupled_cluster}
  - {name: dodecane_cc, smiles: CCCCCCCCCCCC, conformer_energies: coupled_cluster}
  - {name: tridecane_cc, smiles: CCCCCCCCCCCCC, conformer_energies: coupled_cluster}
  - {name: tetradecane_cc, smiles: CCCCCCCCCCCCCC, conformer_energies: coupled_cluster}
  - {name: pentadecane_cc, smiles: CCCCCCCCCCCCCCC, conformer_energies: coupled_cluster}
  - {name: hexadecane_cc, smiles: CCCCCCCCCCCCCCCC, conformer_energies: coupled_cluster}
