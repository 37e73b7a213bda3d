"""Each shipped study as a user runs it, beside a bare start of the libraries."""

import sys

from measure import STUDIES, measure, run

start = measure([sys.executable, "-c", "from fe_tubesheet import run"])
print(f"{'import':<24}{start}")
for name in sys.argv[1:] or sorted(path.stem for path in STUDIES.glob("*.toml")):
    cost, _ = run(name)
    print(f"{name:<24}{cost} {cost.seconds / start.seconds:6.1f} times the import")
