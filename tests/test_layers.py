import ast

from samples import ROOT

LAYERS = [
    *(
        "errors",
        "calibration",
        "machine",
        "progress",
        "files",
        "model",
        "rules",
        "parts",
        "fem",
        "meshing",
        "stress",
        "analyses",
        "assessment",
        "decks",
        "tables",
        "pipeline",
        "study",
    ),
    *("foreign", "report", "api", "validation", "_public", "__init__", "cli", "__main__"),
]


def test_imports_run_one_way():
    package, upward = ROOT / "fe_tubesheet", []
    for path in package.rglob("*.py"):
        parts = path.relative_to(package).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level == len(parts):
                named = node.names[0].name if node.names[0].name in LAYERS else "__init__"
                target = (node.module or named).split(".")[0]
                if LAYERS.index(target) > LAYERS.index(parts[0]):
                    upward.append(f"{path.name} imports {target}")
    # A sheet builds its own parts, because validating it needs their conflicts.
    assert set(upward) == {"tubesheet.py imports parts"}
