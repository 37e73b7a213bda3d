import html
import re

import browser
import numpy as np
import pytest
from matplotlib import pyplot
from samples import STUDIES, study

from fe_tubesheet import InputError, load_results, load_study, run
from fe_tubesheet.report.output.wide import fitted
from fe_tubesheet.report.report_parts import ReportTable
from fe_tubesheet.study.schema import unit_of

# Counts the coloured pixels of the 3D view, turns it, and counts them again.
PROBE = """<script>
const view = document.getElementById("solid"), found = [];
const count = () => found.push(
  view.getContext("2d").getImageData(0, 0, view.width, view.height).data
    .filter((v) => v < 250).length);
count();
view.dispatchEvent(new PointerEvent("pointermove", { buttons: 1, movementX: 120, movementY: 60 }));
setTimeout(() => { count(); document.body.dataset.pixels = found; }, 50);
</script>"""


HOSTILE = '</style></script><script>document.body.dataset.ran = 1</script>"; } {{ 1 }}'


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    tables = study(
        material={"design_stress": 20, "name": HOSTILE},
        analysis={"error_estimate": False},
        mesh={"refinement": 0.5},
        project=dict.fromkeys(("item", "job", "prepared"), HOSTILE) | {"revision": 2},
    )
    tables["load_case"][0]["name"] = HOSTILE
    return run(tables | {"title": HOSTILE, "report_units": "us"}, tmp_path_factory.mktemp("out"))


def read(results):
    return (results.folder / "report.html").read_text(encoding="utf-8")


def words(page):
    """What a reader sees, up to the study file."""
    page = re.sub(
        r"<(script|style)\b.*?</\1>", "", page.partition('<section id="study">')[0], flags=re.S
    )
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page)).split())


@pytest.fixture(scope="module")
def page(results):
    return read(results)


def test_the_report_has_a_consultants_parts_in_order_and_needs_no_network(page):
    parts = ["Revision 2", "Prepared", "Checked", "Approved", "Contents", "1. Summary"]
    parts += ["Does not meet its limits", "Allowable [psi] Utilisation Margin", "2. Design data"]
    parts += ["3. Assumptions and warnings", "4. Model and mesh", "Classification lines"]
    parts += ["5. Results", "6. 3D view", "7. Sources and their standing"]
    places = [words(page).index(part) for part in parts]
    assert places == sorted(places)
    assert set(re.findall(r'(?:src|href)="([^#].{4})', page)) == {"data:"}
    assert words(page).count("checked against a standard") == 1


def test_design_data_are_in_the_trades_words_and_the_reports_units(page, results):
    shown = words(page)
    data = shown[shown.index("2. Design data") : shown.index("3. Assumptions")]
    assert "Thickness, before corrosion 2.3622 in" in shown
    assert "Modulus of elasticity, E 29,007,548 psi" in shown
    assert "Assembly temperature 68 °F" in shown
    assert "_" not in data and f"Name {HOSTILE}" in data
    assert f"{results.rows[1]['pm_pb'] * 145.03774:,.0f}" in shown


def test_no_caption_mentions_what_was_not_run(page, tmp_path):
    assert "estimated error" not in words(page)
    plate = study(analysis={"models": ["esp_recovered"]}, mesh={"refinement": 0.6})
    shown = words(read(run(plate, tmp_path))).replace("3D view", "")
    assert "estimated error" in shown
    assert not re.search("3D|UHX|rule's|fatigue curve", shown)


def test_the_stress_along_the_governing_line_has_the_parts_that_were_checked(results):
    for model in ("esp_anisotropic", "solid_3d"):
        (place,) = (r for r in results.lists["governing"] if r["model"] == model)
        (row,) = (r for r in results.rows if r["model"] == model)
        assert (place["place"], place["check"]) == (row["governing_place"], row["governing_check"])
    for component in {r["component"] for r in results.lists["governing_stress"][-2:]}:
        own = [r for r in results.lists["governing_stress"] if r["model"] == "solid_3d"]
        own = [r for r in own if r["component"] == component]
        distance, total = np.transpose([(r["distance"], r["total"]) for r in own])
        fitted_line = np.polyval(np.polyfit(distance, total, 1), distance)
        size = abs(total).max()
        assert [r["linearised"] for r in own] == pytest.approx(fitted_line, abs=0.25 * size)


def test_a_report_reruns_its_study_without_the_files_that_it_read(results, command, tmp_path):
    assert load_study(results.folder / "report.html").resolved == results.study
    command("new", "mixed_holes")
    settings = ["analysis.models=[esp_anisotropic]", "mesh.refinement=0.6", "plate.thickness=77"]
    assert command("run", "mixed_holes.toml", *(f"--set={s}" for s in settings))[0] == 0
    first = load_results("results/mixed_holes")
    assert (tmp_path / "mixed_holes.toml").read_text(encoding="utf-8").strip() in html.unescape(
        read(first)
    )
    assert "--set plate.thickness=77" in read(first)
    (tmp_path / "mixed_holes.csv").unlink()
    assert run(first.folder / "report.html").rows == first.rows
    (tmp_path / "other.html").write_text("<p>Nothing</p>", encoding="utf-8")
    with pytest.raises(InputError, match="carries no study"):
        load_study("other.html")


def test_chromium_draws_the_model_turns_it_and_prints(page, program, tmp_path):
    chromium, probed = program(*browser.NAMES), page.replace("</body>", PROBE + "</body>")
    (body,) = re.findall(r"<body[^>]*>", browser.load(chromium, probed, tmp_path, "--dump-dom"))
    before, after = map(int, re.fullmatch(r'<body data-pixels="(\d+),(\d+)">', body).groups())
    assert min(before, after) > 100_000
    assert abs(before - after) > 0.02 * before
    browser.load(chromium, page, tmp_path, f"--print-to-pdf={tmp_path / 'page.pdf'}")
    assert 6 <= len(re.findall(rb"/Type /Page\b", (tmp_path / "page.pdf").read_bytes())) <= 16


def test_nothing_is_cut_off_or_broken_and_a_disagreement_is_explained(program, tmp_path):
    settings = {"analysis.models": ["uhx", "tema", "esp_recovered"], "mesh.refinement": 0.55}
    settings["sweep"] = {"tubes.material.yield_stress": ["20 ksi"], "plate.thickness": [35]}
    page = read(run(STUDIES / "fixed_tubesheet.toml", tmp_path / "out", settings=settings))
    faults, summary = browser.measured(program(*browser.NAMES), page, tmp_path)
    assert faults == [] and summary < browser.LETTER_HEIGHT
    assert re.search(r"In the shell, ASME UHX gives .* lets the junction yield", words(page))
    assert "only with tubes.credit_wall" in words(page)
    assert words(page).count("GianFossi") == 2  # once for each rule
    assert (tmp_path / "out" / "sweep_utilisation.png").exists()


def test_a_wide_table_goes_on_under_the_names_of_its_rows():
    header = ["Case", *(f"c{n}" for n in range(20))]
    parts = list(fitted(ReportTable("T", header, [["hot", *["1,234,567"] * 20]], "A note.")))
    assert [name for part in parts for name in part.header[1:]] == header[1:]
    assert [(part.rows[0][0], part.note) for part in parts] == [("hot", ""), ("hot", "A note.")]


def test_a_notebook_gets_tables_and_plots(results):
    loaded = load_results(results.folder)
    shown = loaded._repr_html_()
    assert ("<table>" in shown, "<script>" in shown) == (True, False)
    deflection = loaded.plot().axes[0].lines[-1].get_ydata()[0]
    pyplot.close("all")
    assert deflection == pytest.approx(loaded.rows[1]["deflection"] / 25.4, rel=1e-3)
    with pytest.raises(ValueError, match=r"Choose from: .*layout"):
        loaded.plot("nothing")


def test_a_list_of_pairs_has_a_unit_only_where_its_column_does():
    for path in (["shell", "buckling_chart"], ["material", "fatigue", "points"]):
        units = [unit_of("tubesheet", [*path, row, column]) for row in (1, 5) for column in (0, 1)]
        assert units == ["", "MPa"] * 2
