# An atom takes the first type whose SMARTS matches it.
# alpha_angstrom3: atomic hybrid polarizability, K. J. Miller, J. Am. Chem. Soc. 112, 8533 (1990).
# alkane_alpha_au: what alkanes use instead, Swann and Gribakin, J. Chem. Phys. 153, 184311 (2020).
# radius: the cutoff radius that the type shares with others; `paper` is 2.25 bohr and never fitted.
types:
  H: {smarts: "[#1]", alpha_angstrom3: 0.387, alkane_alpha_au: 2.650, radius: paper}
  C_sp3: {smarts: "[#6X4]", alpha_angstrom3: 1.061, alkane_alpha_au: 7.096, radius: paper}
  # A carbon with a multiple bond to N or O is short of electrons, unlike other π carbons.
  C_sp_polar: {smarts: "[#6;X2,X1;$(*=,#[#7,#8])]", alpha_angstrom3: 1.283, radius: polar_carbon}
  C_sp: {smarts: "[#6;X2,X1]", alpha_angstrom3: 1.283, radius: pi_carbon}
  # Its α stands for a response that is spread over the rings around it.
  C_sp2_branched:
    smarts: "[#6X3;$(*(~[#6X3])(~[#6X3])~[#6X3])]"
    alpha_angstrom3: 1.896
    radius: branched_pi_carbon
  C_carbonyl: {smarts: "[#6X3;$(*=[#8])]", alpha_angstrom3: 1.352, radius: polar_carbon}
  C_aromatic: {smarts: "[c]", alpha_angstrom3: 1.352, radius: pi_carbon}
  C_sp2: {smarts: "[#6X3]", alpha_angstrom3: 1.352, radius: pi_carbon}
  N_sp: {smarts: "[#7;X1,$(*#*),$(*(=*)=*)]", alpha_angstrom3: 0.956, radius: nitrogen}
  N_pyridine: {smarts: "[#7X2]", alpha_angstrom3: 1.030, radius: nitrogen}
  N_pyrrole: {smarts: "[#7X3;a,$(*=*),$(*-[a]),$(*-[#6]=*)]", alpha_angstrom3: 1.090, radius: nitrogen}
  N_sp3: {smarts: "[#7]", alpha_angstrom3: 0.964, radius: nitrogen}
  O_carbonyl: {smarts: "[#8X1]", alpha_angstrom3: 0.569, radius: carbonyl_oxygen}
  O_furan: {smarts: "[o]", alpha_angstrom3: 0.274, radius: ether_oxygen}
  O_sp3: {smarts: "[#8]", alpha_angstrom3: 0.637, radius: ether_oxygen}
  F: {smarts: "[#9]", alpha_angstrom3: 0.296, radius: fluorine}
  S_thione: {smarts: "[#16X1]", alpha_angstrom3: 3.729, radius: sulfur}
  S_thiophene: {smarts: "[s]", alpha_angstrom3: 2.700, radius: sulfur}
  S_sp3: {smarts: "[#16]", alpha_angstrom3: 3.000, radius: sulfur}
  Cl: {smarts: "[#17]", alpha_angstrom3: 2.315, radius: chlorine}
  Br: {smarts: "[#35]", alpha_angstrom3: 3.013, radius: bromine}

# A molecule takes the first class whose SMARTS it contains. Model errors are reported by class.
classes:
  aromatic: "[a]"
  nitrile: "[#6]#[#7X1]"
  other_nitrogen: "[#7]"
  sulfur_compound: "[#16]"
  ester: "[#8X2][#6X3]=[#8]"
  aldehyde_or_ketone: "[#6X3]=[#8]"
  alcohol_or_ether: "[#8X2][#6]"
  halide: "[#6][#9,#17,#35]"
  other: "[!#6;!#1]"
  alkene_or_alkyne: "[#6]=,#[#6]"
  alkane: "[#6X4]"
