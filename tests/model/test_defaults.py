"""Every optional key declares what happens without it, and the manual and the report say so."""

import runpy

import pytest
from samples import ROOT, STUDIES

from fe_tubesheet import run
from fe_tubesheet.assessment.checks import Name
from fe_tubesheet.model.input.omitted import absent
from fe_tubesheet.model.input.table import Table
from fe_tubesheet.study.defaults import optional_keys
from fe_tubesheet.study.kinds import KINDS, inputs_of


def undeclared(table):
    return [".".join([*key.path, key.name]) for key in optional_keys(table) if not key.declared]


@pytest.mark.parametrize("kind", KINDS)
def test_every_optional_key_declares_what_happens_without_it(kind):
    assert undeclared(inputs_of(kind)) == []


def test_a_key_that_declares_nothing_is_found_however_deep_it_is():
    class Inner(Table):
        silent: float = 1.0

    class Outer(Table):
        entries: tuple[Inner, ...] | None = absent("There are none.")

    assert undeclared(Outer) == ["entries.silent"]


def test_a_worst_value_names_checks_that_exist():
    named = {
        check
        for kind in KINDS
        for key in optional_keys(inputs_of(kind))
        for check in key.declared.checks
    }
    assert named - set(Name) == {"flange thickness", "least thickness"}  # which are rules' own


def test_the_manuals_table_of_defaults_is_todays():
    page = runpy.run_path(str(ROOT / "scripts/defaults.py"))["page"]()
    assert (ROOT / "docs/defaults.md").read_text(encoding="utf-8") == page


@pytest.mark.parametrize(("efficiency", "is_printed"), [(None, True), (0.85, False)])
def test_the_report_prints_a_worst_value_that_a_check_has_taken(efficiency, is_printed, tmp_path):
    settings = {"analysis.models": ["uhx"], "shell.weld_efficiency": efficiency}
    run(STUDIES / "fixed_tubesheet.toml", tmp_path / "out", settings=settings)
    page = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert ("shell.weld_efficiency is left out" in page) == is_printed
    assert "channel.weld_efficiency" not in page
