# What a bare `./run` computes. config/README.md lists every key.
molecules:
  - butane
  - pentane
  # - hexadecane
  # - benzene
  # - {name: my_ketone, smiles: "CCC(C)=O"}
  # - {name: my_structure, file: inputs/mine.xyz}
  # - {name: decane_picked, smiles: CCCCCCCCCC, conformers: [ttttttt, ttttg-tt]}

temperatures: [300]
