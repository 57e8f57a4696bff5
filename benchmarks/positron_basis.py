"""The default positron basis of polar molecules against a much larger one. About a minute."""

from report import publish

from posbind.config.project import parse_config
from posbind.conformers.search import search_conformers
from posbind.electronic.density import compute_density
from posbind.positron.parameters import positron_model
from posbind.positron.states import solve_positron
from posbind.settings import PositronBasis, Series
from posbind.units import MEV

MOLECULES = {
    "hydrogen-cyanide": "C#N",
    "acetonitrile": "CC#N",
    "acetone": "CC(C)=O",
    "methanol": "CO",
    "methyl-formate": "COC=O",
    "chloromethane": "CCl",
    "1-fluoropropane": "CCCF",
}
HEAVY = PositronBasis(
    s=Series(first=1e-4 / 3, count=14),
    p=Series(first=1e-4, count=11),
    d=Series(first=3e-4, count=9),
)
HYDROGEN = PositronBasis(
    s=Series(first=0.0027, count=9),
    p=Series(first=0.0243, count=5),
    d=Series(first=0.2187, count=2),
)

if __name__ == "__main__":
    rows = []
    entries = [{"name": name, "smiles": smiles} for name, smiles in MOLECULES.items()]
    for subject in parse_config(
        {"molecules": entries, "search_attempts": 20, "model": "atoms"}
    ).subjects.values():
        geometry = search_conformers(subject.molecule.mol, subject.search)["c1"].geometry
        density = compute_density(geometry, subject.electrons, 2000)
        basis = {symbol: HYDROGEN if symbol == "H" else HEAVY for symbol in geometry.symbols}
        models = subject.positron, positron_model(subject.molecule, {}, {}, basis)
        default, large = (solve_positron(density, model).binding[0] / MEV for model in models)
        values = {
            "default_meV": default,
            "large_meV": large,
            "diff_percent": 100 * (default / large - 1),
        }
        rows.append(
            {"molecule": subject.name} | {key: round(value, 2) for key, value in values.items()}
        )
    publish("positron_basis", rows)
