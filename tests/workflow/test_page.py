"""The page beside a table of all molecules, from real rows."""

import re

from workdir import ROOT

from posbind.molecules.measurements import OUR_SOURCE
from posbind.report.page import opening_page
from posbind.support.storage import read_table

ROWS = read_table(ROOT / "docs/data/predictions.csv")


def test_every_row_has_its_warnings_and_a_link():
    page = opening_page(ROWS, b"", "binding.csv")
    assert "peak" not in page
    in_mev = re.findall(r"<th>(\w+)(?:(?!<th).)*<small>meV</small>", page)
    assert in_mev == ["Binding", "Model", "Sampling", "Anchored"]
    for row, lines in zip(ROWS, re.findall("<tbody.*", page), strict=True):
        assert ('class="remark"' in lines) == bool(row["warnings"])
        assert '/T300/distribution.png"' in lines


def test_a_name_or_a_warning_is_never_taken_for_markup():
    row = ROWS[0] | {"molecule": "α #1", "warnings": "<b> & so on", "binding_meV": "0"}
    page = opening_page([row], b"", "binding.csv")
    assert 'href="%CE%B1%20%231/T300/' in page
    assert "&lt;b&gt; &amp; so on" in page and "unbound" in page


def test_a_measured_value_has_its_source():
    row = ROWS[0] | {"measured_meV": "17", "measured_in_fit": "True", "measured_source": "A & B"}
    page = opening_page([ROWS[1], row], b"", "binding.csv")
    assert re.search(r"<td>17 <a.*\[1\]</a><br><small>the fit had posbind's value", page)
    assert "<small>in the fit" in opening_page(
        [row | {"measured_source": OUR_SOURCE}], b"", "a.csv"
    )
    assert "[1] Measured: A &amp; B" in page
