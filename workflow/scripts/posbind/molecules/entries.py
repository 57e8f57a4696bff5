"""The `chemicals` package's PubChem extract, by name and by formula.

Its own search answers every question with some molecule: dimethyl ether for C2H5OH, and the trans
isomer for 2-butene. So its tables are read here, and every entry that a name fits is returned.
"""

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from typing import Any

from chemicals import miscdata
from chemicals.identifiers import dippr_compounds, get_pubchem_db
from rdkit import Chem

from posbind.molecules.names import name_key
from posbind.molecules.tautomers import as_amide

Entry = Any


def squeezed(key: str) -> str:
    return re.sub(r"[][ ()]", "", key)


@dataclass(frozen=True)
class Index:
    """`own` holds each IUPAC name, title and CRC Handbook name, less spaces and brackets."""

    own: dict[str, list[Entry]]
    by_formula: dict[str, list[Entry]]
    # The spaced keys of all an entry's names, between tabs.
    synonyms: list[tuple[str, Entry]]


@cache
def _handbook() -> dict[str, str]:
    organic, inorganic = miscdata.CRC_organic_data["Name"], miscdata.CRC_inorganic_data["Chemical"]
    return {cas: str(name) for column in (inorganic, organic) for cas, name in column.items()}


def is_in_handbook(key: str, entry: Entry) -> bool:
    """Its editors give each name to one compound, which PubChem's titles do not."""
    return name_key(_handbook().get(entry.CASs, "")) == key


def own_names(entry: Entry) -> set[str]:
    names = (entry.iupac_name, entry.common_name, _handbook().get(entry.CASs))
    return {name_key(name) for name in names if name}


def all_names(entry: Entry) -> str:
    names = "\t".join(("", *entry.synonyms, "")).lower().replace("-", " ")
    return names.replace("sulph", "sulf").replace(" \t", "\t")


@cache
def index() -> Index:
    tables = get_pubchem_db()
    tables.finish_loading()
    built = Index(defaultdict(list), defaultdict(list), [])
    for entry in tables.CAS_index.values():
        for key in {squeezed(name) for name in own_names(entry)}:
            built.own[key].append(entry)
        built.by_formula[entry.formula].append(entry)
        built.synonyms.append((all_names(entry), entry))
    return built


def called(key: str) -> list[Entry]:
    """Those that have this among their names."""
    wanted = f"\t{key}\t"
    return [entry for names, entry in index().synonyms if wanted in names]


def called_with(prefix: str, key: str) -> list[Entry]:
    """Those whose own name is this one with such a prefix before it."""
    end, pattern = squeezed(key), re.compile(f"(?:{prefix})+{re.escape(key)}")
    near = (entry for name, own in index().own.items() if name.endswith(end) for entry in own)
    return [entry for entry in near if any(map(pattern.fullmatch, own_names(entry)))]


@cache
def structure_of(entry: Entry) -> str | None:
    """Its canonical SMILES, or None for the few that RDKit cannot read."""
    mol = Chem.MolFromSmiles(entry.smiles) if entry.smiles else None
    if mol is None:
        return None
    is_meant = re.search("imid(ic|o|ate)|imin|hydroxy.*(pyr|az)|enol|olate", entry.common_name)
    return str(Chem.MolToSmiles(mol if is_meant else as_amide(mol)))


@cache
def skeleton_of(smiles: str) -> str:
    """What its stereoisomers share."""
    mol = Chem.MolFromSmiles(smiles)
    Chem.RemoveStereochemistry(mol)
    return str(Chem.CanonSmiles(Chem.MolToSmiles(mol)))


def is_neutral_molecule(smiles: str) -> bool:
    return "." not in smiles and not Chem.GetFormalCharge(Chem.MolFromSmiles(smiles))


def listed(entries: list[Entry]) -> str:
    distinct = {structure_of(entry): entry for entry in reversed(entries)}
    shown = list(reversed(distinct.items()))[:4]
    return ", ".join(f"{entry.common_name} ({smiles})" for smiles, entry in shown)


@cache
def common_numbers() -> frozenset[str]:
    """The CAS numbers of industry's 2,000 or so compounds, which need no large table loaded."""
    return frozenset(dippr_compounds())
