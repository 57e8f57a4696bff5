"""A user's rules beside ours, and our rules without any patch of Snakemake."""

import os
import re
import shlex
import subprocess
import sys
from types import SimpleNamespace

import pytest
from workdir import CALCULATIONS, ROOT, jobs_in, snakemake_in

from posbind import snakefile
from posbind.cli import main
from posbind.support.storage import read_table
from posbind_workflow import conveniences
from posbind_workflow.config import Config
from posbind_workflow.run import Run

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
    # Snakemake does not quote the path of its Python for a `script:` rule.
    if " " in sys.executable:
        text = (folder / "Snakefile").read_text().replace('script: "nothing.py"', 'shell: "true"')
        copying = 'script: "copy_table.py"', 'shell: "cp {input} {output}"'
        (folder / "Snakefile").write_text(text.replace(*copying))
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


@pytest.mark.slow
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


def test_an_including_snakefile_can_set_our_keys(tmp_path):
    (tmp_path / "config").mkdir()
    (tmp_path / "config/config.yaml").write_text("molecules: [methane]\ntemperatures: [50]")
    (tmp_path / "mine.yaml").write_text("temperatures: [77]\nsamples: [a]")
    (tmp_path / "Snakefile").write_text(
        f"configfile: 'mine.yaml'\ninclude: {snakefile()!r}\nconfig['xi'] = 0.5\n"
    )
    output = snakemake_in(tmp_path, "-n")
    assert set(re.findall(r"methane_T(\d+)", output)) == {"77"}
    assert "your Snakefile sets xi after" in output


@pytest.mark.parametrize("is_read_first", [True, False])
def test_a_host_that_reads_the_usual_file_too_changes_nothing(tmp_path, capsys, is_read_first):
    (usual := tmp_path / "config.yaml").write_text("molecules: [{name: x, smiles: NO}]")
    strictly = {"molecules": [{"name": "x", "smiles": False}]}
    given = SimpleNamespace(overwrite_config={}, configfiles=[], config_args=[], config={})
    live = {"posbind_configfile": str(usual), **(strictly if is_read_first else {})}
    config = Config(SimpleNamespace(basedir=tmp_path, config_settings=given), live)
    assert config.project().subject("x").molecule.formula == "H3NO"
    live |= strictly
    config.warn_of_late_keys()
    assert not capsys.readouterr().err


@pytest.mark.parametrize("kind", ["prefix", "interpreter", "without Python"])
def test_a_job_takes_the_python_of_the_environment_that_its_rule_activates(tmp_path, kind):
    if kind == "prefix":
        (tmp_path / "env").symlink_to(sys.prefix)
    else:
        (tmp_path / "env/bin").mkdir(parents=True)
    if kind == "interpreter":
        (tmp_path / "env/bin/python").symlink_to(sys.executable)
    (script := tmp_path / "script.py").write_text("import sys\nprint(sys.executable)")
    job = {"input": ([], {}), "output": ([], {}), "params": {}, "wildcards": {}}
    command = Run.command(SimpleNamespace(folder=tmp_path, _name="."), job)
    environment = os.environ | {"POSBIND_RUN": tmp_path, "CONDA_PREFIX": tmp_path / "env"}
    # A bare interpreter has none of the libraries that a real environment would bring.
    environment["PYTHONPATH"] = os.pathsep.join(sys.path)
    used = subprocess.check_output(
        f"{command} {shlex.quote(str(script))} 1 100 log",
        shell=True,
        env=environment,
        text=True,
        timeout=60,
    )
    assert used.strip() == str(
        tmp_path / "env/bin/python" if kind == "interpreter" else sys.executable
    )


@pytest.mark.parametrize(
    "name",
    [
        "local_cores",
        "forces_nothing",
        "keep_to_this_machine",
        "goes_by_dates_alone",
        "default_target",
    ],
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
        assert f"{{params.python}} ../scripts/{name}.py " in rules[name]
