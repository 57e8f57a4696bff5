# The calculations of Swann and Gribakin, J. Chem. Phys. 153, 184311 (2020). Run: ./run paper
ensemble: sample
temperatures: [300]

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

  # Table I has Hartree-Fock geometries at every length.
  - {name: octane_hf, smiles: CCCCCCCC, geometry: hf, conformers: [ttttt]}
  - {name: nonane_hf, smiles: CCCCCCCCC, geometry: hf, conformers: [tttttt]}
  - {name: decane_hf, smiles: CCCCCCCCCC, geometry: hf, conformers: [ttttttt]}

  # The paper does not name its conformers of these rings, so the low-lying ones are all solved.
  - {name: cycloheptane, geometry: hf, ensemble: all, search_window_meV: 150}
  - {name: cyclooctane, geometry: hf, ensemble: all, search_window_meV: 150}
  - {name: cyclononane, geometry: hf, ensemble: all, search_window_meV: 100}
  - {name: cyclodecane, geometry: hf, ensemble: all, search_window_meV: 100}

  # The paper's own samples, Tables IV and V. Decane's `tttg-tttg-` has a torsion too many and is
  # left out.
  - name: heptane_paper
    smiles: CCCCCCC
    geometry: mmff
    conformers:
      300: [tttg-, tttg-, tg-g-g-, tg+tt, tg+g+t, tttg+, g+tg-g-, g-ttt, tttg-, tttt]
      inf: [g+g+tg-, tg-g-g-, g+ttg-, g+g+g+t, g+tg-g-, g-ttg-, tg+tt, tg-g-g-, g-g-tg-, tttg-]
  - name: decane_paper
    smiles: CCCCCCCCCC
    geometry: mmff
    conformers:
      300: [ttttg-tt, g+tttttg-, ttg+tttt, tg-tg+g+tt, tg-tg+tg-t, ttttg-tt, g-tg-tttt, ttttttt,
            g+tttttt]
      inf: [g-ttg+ttt, g-ttg-ttt, g-g-tg+ttg-, ttttg-tg-, tg-g-tg+tg+, tg-g-tg-tg+, tg+tg-g-tg+,
            tg-g-ttg+t, ttg+g+g+g+g+, tg+g+tg-tt]
  - name: dodecane_paper
    smiles: CCCCCCCCCCCC
    geometry: mmff
    conformers:
      300: [tg+ttg+ttg+t, tttg+ttttt, tttttttg+t, ttg+ttg-tg+t, g+tg+tg+tttg+, g-ttg+ttttg-,
            g-ttg-ttttg+, ttg+tttttt, g+tg+tttttt, g-ttttg+tg+t]
      inf: [g+tg+ttg-g-tt, tg+g+tg+g+tg-g-, ttttg+g+ttg-, tg-g-g-tg+tg-g-, g+g+tg+tg+tg+g+,
            g+g+g+tg+ttg-t, tg+g+tg+g+tg+t, g+g+g+ttttg+t, g-tttg-g-g-tg+, g+g+g+g+tg-g-tg+]
  - name: tetradecane_paper
    smiles: CCCCCCCCCCCCCC
    geometry: mmff
    conformers:
      300: [g-ttg-tttttg-t, g+tttttttttt, g+ttttttg+g+tg-, g+tg+tttttttt, tg+tttttg+ttg-,
            tttg+ttg+tg-g-t, ttg+ttg-ttttt, tttg+ttttg+tg-, ttg+tttg-tttt, tttg+ttttttt]
      inf: [tttg+ttttttg+, tg-tg+ttg+ttg-t, tg+g+tg+tg-tg+g+g+, tttg-g-g-tg-g-g-g-,
            tg+tg-g-tg-tttg-, g-ttg+g+tg+g+ttt, tg-g-ttg-tg-g-g-t, g+tg+tg-g-tg-g-tg-,
            g-g-g-g-tg+g+tg-g-g-, g+tg-g-tg-tg-ttt]
  - name: hexadecane_paper
    smiles: CCCCCCCCCCCCCCCC
    geometry: mmff
    conformers:
      300: [tttg-g-ttttg+ttt, tg+ttttttttttt, g+tttttttttg+tg-, tttttg-ttg-ttg-t, ttttttttg+ttg+t,
            ttttg-g-ttttttg-, tttttttttg-ttt, tttg+ttttg-g-tg+g+, tttttttttg-ttg-, tg+ttttttg+tttg+]
      inf: [g-tg+g+tttg+ttg+tg+, g-tg+g+tg-g-tg+ttg-g-, g+ttg+tg-tg-tg+g+tg-, g-ttg+tg-g-tg+g+tg-g-,
            g+tg-g-tg-tg+g+ttg+g+, g-tg-tg-ttg-tttg-g-, tg+ttg+ttttttg+t, tg+tg+tttttttg+t,
            g+tttg+tg+ttg-g-g-g-, g+tttg-ttg-tg-ttg+]

  # Figure 10 checks the interpolation with a sample at 1200 K, which the paper does not list.
  - {name: dodecane_check, smiles: CCCCCCCCCCCC}

  # Figure 5.
  - {name: hexadecane_gauche, smiles: CCCCCCCCCCCCCCCC, conformers: [g+g+g+g+g+g+g+g+g+g+g+g+g+]}

  # The rows of an independent solver.
  - name: cyclopropane_mmff
    smiles: C1CC1
    geometry: mmff
    conformers: [c1]
  - name: neopentane_mmff
    smiles: CC(C)(C)C
    geometry: mmff
    conformers: [c1]
  - name: cyclohexane_mmff
    smiles: C1CCCCC1
    geometry: mmff
    conformers: [c1]
  - name: pentane_mmff
    smiles: CCCCC
    geometry: mmff
    conformers: [tt]
  - name: heptane_mmff
    smiles: CCCCCCC
    geometry: mmff
    conformers: [tttt, tg+tg-, ttg+g+, g+g+tg+]
  - name: decane_mmff
    smiles: CCCCCCCCCC
    geometry: mmff
    conformers: [ttttttt, ttttg-tt, g-tg-tttt, tg-tg+g+tt]
  - name: tetradecane_mmff
    smiles: CCCCCCCCCCCCCC
    geometry: mmff
    conformers: [tttg-g-g-tg-g-g-g-, tg-g-ttg-tg-g-g-t, g+tg+tg-g-tg-g-tg-]
  - name: hexadecane_mmff
    smiles: CCCCCCCCCCCCCCCC
    geometry: mmff
    conformers: [ttttttttttttt, tttg-g-ttttg+ttt]
