# The calculations of Swann and Gribakin, J. Chem. Phys. 153, 184311 (2020). Run: ./run paper
# The molecules that follow from its tables, such as decane_paper, need no entry here.
ensemble: sample
temperatures: [300]
# One factor on 6-31G, in place of the scaled force field.
frequency_scale: 0.903

molecules:
  # Table III's conformer energies are those of Cartesian d functions.
  - {name: propane, ensemble: all}
  - {name: butane, ensemble: all, cartesian: true}
  - {name: pentane, ensemble: all, cartesian: true}
  - {name: isopentane, ensemble: all}
  - {name: neopentane, ensemble: all}
  - {name: hexane, ensemble: all, cartesian: true}
  - {name: heptane, ensemble: all, cartesian: true}
  - {name: cyclopropane, ensemble: all}
  - {name: cyclobutane, ensemble: all}
  - {name: cyclopentane, ensemble: all}
  - {name: cyclohexane, ensemble: all}

  # The paper does not name its conformers of these rings, so the low-lying ones are all solved.
  - {name: cycloheptane, geometry: hf, ensemble: all, search_window_meV: 150}
  - {name: cyclooctane, geometry: hf, ensemble: all, search_window_meV: 150}
  - {name: cyclononane, geometry: hf, ensemble: all, search_window_meV: 100}
  - {name: cyclodecane, geometry: hf, ensemble: all, search_window_meV: 100}

  # Figure 10 checks the interpolation with a sample at 1200 K, which the paper does not list.
  - {name: dodecane_check, smiles: CCCCCCCCCCCC}

  # Figure 5.
  - {name: hexadecane_gauche, smiles: CCCCCCCCCCCCCCCC, conformers: [g+g+g+g+g+g+g+g+g+g+g+g+g+]}
