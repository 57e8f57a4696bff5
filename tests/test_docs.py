"""The docs show the committed results, and those meet the agreement that the docs claim."""

import re

import pytest
from update import DOCS, refreshed

from posbind.storage import read_table

PAGES = [
    *sorted(DOCS.glob("*.md")),
    *(DOCS.parent / folder / "README.md" for folder in (".", "config", "results")),
]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: f"{page.parent.name}/{page.name}")
def test_tables_are_current_and_links_lead_somewhere(page):
    text = page.read_text(encoding="utf-8")
    assert refreshed(page) == text, "run python docs/update.py"
    targets = re.findall(r'(?:\]\(|src=")([^)"#:]+)[)"#]', text)
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize(
    ("table", "column", "limit"),
    [
        ("independent", "binding_meV", 0.3),
        ("independent", "second_meV", 0.3),
        ("table2", "count", 0),
        ("table3", "binding_meV", 0.7),
        ("table3", "energy_meV", 1),
        ("table6", "shift_meV", 2),
        ("table6", "broadening_meV", 2),
    ],
)
def test_the_committed_results_agree_with_the_published_ones(table, column, limit):
    rows = [row for row in read_table(DOCS / f"data/{table}.csv") if row[f"{column}_ref"]]
    assert max(abs(float(row[f"{column}_diff"])) for row in rows) <= limit
