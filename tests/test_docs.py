"""Every example in the manual runs, and prints what the manual says."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from samples import ROOT, STUDIES

import fe_tubesheet
from fe_tubesheet.study.schema import study_schema

PAGES = {path.name: path for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}
TEXT = {name: path.read_text(encoding="utf-8") for name, path in PAGES.items()}
EXAMPLE = re.compile(r"```(console|python|toml|csv)\n(.*?)```", re.S)


def printed_by(code, capsys):
    """An example that draws has a process of its own, which opens no window."""
    if ".plot(" not in code:
        exec(code, {})
        return capsys.readouterr().out
    unseen = os.environ | {"PYVISTA_OFF_SCREEN": "true", "MPLBACKEND": "agg", "PYTHONUTF8": "1"}
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, env=unseen)
    assert done.returncode == 0, done.stderr
    return done.stdout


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
            # What is printed stands in a comment, where ... is any further digits.
            said = (re.escape(line) for line in re.findall(r"print\(.*# (.*)", code))
            pattern = "".join(f"{line}\n" for line in said).replace(re.escape("..."), r"\d*")
            assert re.fullmatch(pattern, printed := printed_by(code, capsys)), printed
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


def dotted_keys(schema, table, path=()):
    """Each key of a study, after the key of the table that holds it."""
    if "$ref" in table:
        table = schema["$defs"][table["$ref"].rpartition("/")[2]]
    for inner in [*table.get("anyOf", ()), *filter(None, [table.get("items")])]:
        yield from dotted_keys(schema, inner, path)
    for key, own in table.get("properties", {}).items():
        yield (*path[-1:], key)
        if key != "rear":  # which has the front's keys
            yield from dotted_keys(schema, own, (*path, key))


def in_code(text):
    """The words that a page sets as code, outside its examples."""
    spans = re.findall(r"`([^`\n]+)`", re.sub(r"```.*?```", "", text, flags=re.S))
    return set(re.findall(r"\w+", " ".join(spans)))


def test_every_key_is_described_on_a_page_that_names_its_table():
    schema = study_schema()
    pages = [in_code(text) for name, text in TEXT.items() if name != "defaults.md"]
    keys = {key for branch in schema["allOf"] for key in dotted_keys(schema, branch["then"])}
    assert len(keys) > 300
    assert sorted(key for key in keys if not any(set(key) <= page for page in pages)) == []


def test_every_public_name_is_on_the_page_for_python():
    assert set(fe_tubesheet.__all__) <= in_code(TEXT["python.md"])


def test_every_page_is_listed_in_the_readme():
    assert set(TEXT) - set(re.findall(r"docs/([\w-]+\.md)", TEXT["README.md"])) == {"README.md"}
