"""A user's rules beside ours, and our rules without any patch of Snakemake."""

import os
import re
from types import SimpleNamespace

import pytest
from workdir import CALCULATIONS, ROOT, jobs_in, snakemake_in

from posbind import snakefile
from posbind.cli import main
from posbind.storage import read_table
from posbind_workflow import conveniences

TABLE = "results/methane/T300/conformers.csv"
CONFIG = {"basis": "sto-3g", "geometry": "mmff", "rho_bohr": 1.4, "molecules": ["methane"]}
# They reuse our wildcards' and variables' names, and a path that is nearly one of ours.
USERS_RULES = """
files = settings = own = None

rule mine:
    input: "out/a.txt", "results/my_Table.csv"
    script: "nothing.py"

rule write:
    input: "%s"
    output: "out/{batch}.txt"
    script: "copy_table.py"

rule table:
    output: touch("results/my_Table.csv")

onsuccess:
    print("the user's handler")
"""


def add_users_rules(folder, table):
    with (folder / "Snakefile").open("a") as own:
        own.write(USERS_RULES % table)
    (folder / "nothing.py").touch()
    (folder / "copy_table.py").write_text(
        "import shutil\nshutil.copy(snakemake.input[0], snakemake.output[0])\n"
    )


def binding(path):
    return float(read_table(path)[0]["binding_meV"])


def test_a_users_rules_run_beside_the_included_ones(tmp_path):
    assert main(["init", str(tmp_path)]) == 0
    (tmp_path / "config/config.yaml").write_text(str(CONFIG))
    add_users_rules(tmp_path, TABLE)
    assert "the user's handler" in snakemake_in(tmp_path, "--cores", "2")
    assert binding(tmp_path / "out/a.txt") > 400
    assert set(jobs_in(snakemake_in(tmp_path, "-n"))) == {"mine"}
    jobs = jobs_in(snakemake_in(tmp_path, "-n", "--config", "xi=0.5"))
    assert set(jobs) == {"mark_due", "average_conformers", "write", "mine"}


def test_a_module_under_default_triggers_and_no_patches(tmp_path, monkeypatch):
    def host(**changes):
        (tmp_path / "Snakefile").write_text("")
        add_users_rules(tmp_path, f"inner/{TABLE}")
        with (tmp_path / "Snakefile").open("a") as own:
            own.write(
                f"module posbind:\n    snakefile: {snakefile()!r}\n"
                f"    config: {CONFIG | changes!r}\n    prefix: 'inner'\n\n"
                "use rule * from posbind as posbind_*\n"
            )
        output = snakemake_in(tmp_path, "--cores", "2")
        assert "the user's handler" in output
        return {rule.removeprefix("posbind_") for rule in jobs_in(output)}

    monkeypatch.setenv("POSBIND_PLAIN_SNAKEMAKE", "1")
    # The module's own config replaces this file.
    (tmp_path / "config").mkdir()
    (tmp_path / "config/config.yaml").write_text("misspelt: 1")
    assert {"compute_density", "write"} <= host()
    first = binding(tmp_path / "out/a.txt")
    assert host(rho_bohr=1.5) & CALCULATIONS == {"solve_positron"}
    assert binding(tmp_path / "out/a.txt") < first - 50
    for age, path in enumerate(sorted(tmp_path.glob("inner/**/*.*"), key=os.path.getmtime)):
        os.utime(path, (1e9 - age,) * 2)
    assert not host() & CALCULATIONS
    assert binding(tmp_path / "out/a.txt") == first


def test_a_host_keeps_its_default_target_after_the_module(tmp_path):
    (tmp_path / "Snakefile").write_text(
        f"module posbind:\n    snakefile: {snakefile()!r}\n    config: {CONFIG!r}\n\n"
        "use rule * from posbind as posbind_*\n\nrule mine:\n    output: touch('a')\n"
    )
    assert set(jobs_in(snakemake_in(tmp_path, "-n"))) == {"mine"}


@pytest.mark.parametrize(
    "name", ["local_cores", "keep_to_this_machine", "goes_by_dates_alone", "default_target"]
)
def test_a_convenience_is_skipped_when_snakemake_lacks_its_target(name):
    assert getattr(conveniences, name)(SimpleNamespace()) is None


def test_each_rule_shows_its_own_directives():
    text = "".join(path.read_text() for path in (ROOT / "workflow/rules").glob("*.smk"))
    rules = dict(re.findall(r"^(?:rule|checkpoint) (\w+):\n((?:    .*\n)+)", text, re.MULTILINE))
    scripts = {path.stem for path in (ROOT / "workflow/scripts").glob("*.py")}
    assert scripts == {name for name, body in rules.items() if "shell:" in body}
    for name in scripts:
        directives = set(re.findall(r"^    (\w+):", rules[name], re.MULTILINE))
        assert {"log", "conda", "threads", "resources"} <= directives, name
        assert re.findall(r'(?:proven|command)\(\s*"(\w+)"', rules[name]) == [name, name]
