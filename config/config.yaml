# What a bare `./run` computes. config/README.md lists every key.
molecules:
  - butane
  - pentane
  # - hexadecane
  # - {name: acetone, smiles: "CC(C)=O"}
  # - {name: my_structure, file: inputs/mine.xyz}
  # - {name: decane_picked, smiles: CCCCCCCCCC, conformers: [ttttttt, ttttg-tt]}

temperatures: [300]
