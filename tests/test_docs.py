"""Every example in the manual runs, and prints what the manual says."""

import json
import re
import shlex
import shutil
from pathlib import Path

import pytest
from samples import ROOT, STUDIES

import fe_tubesheet
from fe_tubesheet.study.schema import study_schema

PAGES = {path.name: path for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}
TEXT = {name: path.read_text(encoding="utf-8") for name, path in PAGES.items()}
EXAMPLE = re.compile(r"```(console|python|toml|csv)\n(.*?)```", re.S)


@pytest.mark.parametrize("page", [name for name, text in TEXT.items() if EXAMPLE.search(text)])
def test_a_pages_examples_run(page, command, capsys):
    shutil.copytree(STUDIES, "studies")
    for language, code in EXAMPLE.findall(TEXT[page]):
        if language == "csv":
            name, _, rows = code.partition("\n")
            Path(name.removeprefix("# ")).write_text(rows, encoding="utf-8")
        elif language == "toml":
            Path("s.toml").write_bytes((STUDIES / "pfbr.toml").read_bytes() + code.encode())
            assert len(fe_tubesheet.load_study("s.toml").points) == 6
        elif language == "python":
            exec(code, {})
            assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*# (.*)", code)
        else:
            for line, *expected in (step.splitlines() for step in code.split("$ ")[1:]):
                status, out, err = command(*shlex.split(line)[1:])
                assert status == 0, err
                assert [text for text in expected if text not in out] == []


@pytest.mark.parametrize("page", TEXT)
def test_a_pages_links_lead_somewhere(page):
    for target, heading in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", TEXT[page]):
        assert (PAGES[page].parent / target).exists()
        if heading:
            assert f"# {heading.replace('-', ' ')}\n" in TEXT[Path(target).name or page].lower()


def test_the_saved_schema_is_todays():
    assert (
        json.loads((ROOT / "docs" / "study.schema.json").read_text(encoding="utf-8"))
        == study_schema()
    )


def test_every_key_and_public_name_is_in_the_manual():
    schema, words = study_schema(), set(re.findall(r"\w+", " ".join(TEXT.values())))
    tables = [*schema["$defs"].values(), *(branch["then"] for branch in schema["allOf"])]
    assert {key for table in tables for key in table["properties"]} | set(
        fe_tubesheet.__all__
    ) <= words
