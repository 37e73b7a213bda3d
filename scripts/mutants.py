"""Plants faults in the pass/fail logic, one at a time, and sees whether the tests notice.

    scripts/setup mutation && .venv/bin/python scripts/mutants.py [FILE]...

It mutates all of assessment/, and the limits in rules/, with cosmic-ray's operators. The source on
disk is never changed. It fails if a mutant survives that mutants-harmless.txt does not explain.
"""

import ast
import importlib.machinery
import multiprocessing
import os
import signal
import sys
from dataclasses import dataclass
from pathlib import Path

import parso
from cosmic_ray import plugins
from cosmic_ray.ast import ast_nodes
from cosmic_ray.mutating import mutate_code
from cosmic_ray.operators.operator import Operator

ROOT = Path(__file__).resolve().parents[1]
PACKAGE = ROOT / "fe_tubesheet"
TESTS = ROOT / "tests" / "assessment"
HARMLESS = Path(__file__).with_name("mutants-harmless.txt")
LONGEST = 120  # seconds for one mutant

WHOLE_RULES = (
    "calculation.py",
    "external_pressure.py",
    "gasket.py",
    "shear.py",
    "tema_thickness.py",
    "joint.py",
    "pipe.py",
    "shell.py",
)
# In the other rules: each call of limit() or outside(), and what is assigned to these names.
LIMIT_NAMES = {"limit", "yields", "pressurised", "is_slender", "least"}
LIMIT_NAMES |= {"share", "shear_factor", "softening", "weight"}

# Of cosmic-ray's many replacements for each operator, the likeliest slips.
SWAPS = {
    "ReplaceBinaryOperator": "Add_Sub Sub_Add Mul_Div Div_Mul Pow_Mul BitAnd_BitOr",
    "ReplaceComparisonOperator": "Lt_GtE LtE_Gt Gt_LtE GtE_Lt Eq_NotEq NotEq_Eq Is_IsNot IsNot_Is",
    "ReplaceUnaryOperator": "Delete_USub Delete_Not",
}
OTHERS = "AddNot ReplaceTrueWithFalse ReplaceFalseWithTrue ReplaceAndWithOr ReplaceOrWithAnd"
OTHERS += " ZeroIterationForLoop NumberReplacer"
OPPOSITES = {"min": "max", "any": "all", "argmin": "argmax", "minimum": "maximum"}
OPPOSITES |= {other: name for name, other in OPPOSITES.items()} | {"abs": ""}


class SwapOrDelete(Operator):
    """What cosmic-ray lacks: the least for the largest, and a check that is never handed on."""

    def mutation_positions(self, node):
        is_called = node.type == "name" and node.value in OPPOSITES
        if is_called or node.type == "yield_expr":
            yield node.start_pos, node.end_pos

    def mutate(self, node, index):
        if node.type == "name":
            node.value = OPPOSITES[node.value]
            return node
        return parso.parse(node.get_first_leaf().prefix + "yield from ()")

    @classmethod
    def examples(cls):
        return ()


@dataclass(frozen=True)
class Mutant:
    path: Path
    source: str
    line: int

    @property
    def name(self):
        """Its file and its changed line, which stay the same when other lines move."""
        return (
            f"{self.path.relative_to(PACKAGE)}: {self.source.splitlines()[self.line - 1].strip()}"
        )


def operators():
    names = [f"{kind}_{swap}" for kind, swaps in SWAPS.items() for swap in swaps.split()]
    return [plugins.get_operator(f"core/{name}")() for name in names + OTHERS.split()] + [
        SwapOrDelete()
    ]


def lines_to_mutate(path):
    """Decorators decide nothing."""
    tree = ast.parse(path.read_text(encoding="utf-8"))
    whole = folder_of(path) == "assessment" or path.name in WHOLE_RULES
    lines, decorators = set(), set()
    for node in ast.walk(tree):
        decorators |= {each.lineno for each in getattr(node, "decorator_list", ())}
        if isinstance(node, ast.stmt) and (whole or sets_a_limit(node)):
            last = (
                node.test.end_lineno if isinstance(node, ast.If) and not whole else node.end_lineno
            )
            lines |= set(range(node.lineno, last + 1))
    return lines - decorators


def sets_a_limit(node):
    if isinstance(node, ast.If):
        return any(map(sets_a_limit, node.body))
    if isinstance(node, ast.Assign):
        names = {
            getattr(each, "id", getattr(each, "attr", "")) for each in ast.walk(node.targets[0])
        }
        return bool(names & {*LIMIT_NAMES, "lacks_load"})
    called = getattr(getattr(node, "value", None), "func", None)
    return isinstance(node, ast.Expr) and getattr(called, "attr", "") in ("limit", "outside")


def folder_of(path):
    """Returns the package's top folder that a file is in, at any depth."""
    return path.relative_to(PACKAGE).parts[0]


def mutants(path):
    source, lines = path.read_text(encoding="utf-8"), lines_to_mutate(path)
    tree = parso.parse(source)
    nodes = list(ast_nodes(tree))
    for operator in operators():
        places = [place for node in nodes for place in operator.mutation_positions(node)]
        starts, ends = zip(*places, strict=True) if places else ((), ())
        # A number is offered one up and one down, and one of them is enough.
        step = 2 if type(operator).__name__ == "NumberReplacer" else 1
        for occurrence in range(0, len(starts), step):
            line, _ = starts[occurrence]
            if line in lines and not is_cosmetic(tree.get_leaf_for_position(ends[occurrence])):
                yield Mutant(path, mutate_code(source, operator, occurrence), line)


def is_cosmetic(leaf):
    """In a message's text, or zip's own check of its lengths."""
    is_strict = leaf.get_previous_leaf().get_previous_leaf().value == "strict"
    return is_strict or leaf.search_ancestor("fstring") is not None


def survives(mutant, first_tests):
    """In a process of its own, which has not yet imported the mutated file."""
    import pytest

    signal.alarm(LONGEST)
    load = importlib.machinery.SourceFileLoader.get_code

    def get_code(loader, name):
        if Path(loader.path) == mutant.path:
            return compile(mutant.source, loader.path, "exec")
        return load(loader, name)

    importlib.machinery.SourceFileLoader.get_code = get_code
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    os.dup2(1, 2)
    files = sorted(TESTS.glob("test_*.py"), key=lambda path: path.stem not in first_tests)
    options = ["-x", "-q", "--tb=no", "--assert=plain", "-p", "no:cacheprovider"]
    options += ["-o", "addopts="]
    return all(pytest.main([*options, str(path)]) == 0 for path in files)


def tried(mutant):
    likeliest = LIKELIEST.get(mutant.path.stem, "test_rule_limits").split()
    child = os.fork()
    if not child:
        os._exit(0 if survives(mutant, likeliest) else 1)
    return mutant.name, os.waitpid(child, 0)[1] == 0


# Loaded once, for all the mutants of a folder to share.
SHARED = {
    "rules": [
        "pytest",
        "hypothesis",
        "scipy.optimize",
        "fe_tubesheet.meshing.sector",
        "fe_tubesheet.fem.nonlinear.inelastic",
    ],
    "assessment": ["fe_tubesheet.decks.calculix", "fe_tubesheet.analyses.vessel.plastic.inelastic"],
}
# The tests to try first.
LIKELIEST = {
    **dict.fromkeys(["checks", "verdict", "by_mesh"], "test_status"),
    **dict.fromkeys(["primary", "sections", "stress_range", "assessment_inputs"], "test_sections"),
    **dict.fromkeys(["tubes", "cylinders", "walls", "pipe"], "test_pipes"),
    **dict.fromkeys(["load_cases", "gasket"], "test_loads"),
    **dict.fromkeys(["demands", "plate_error"], "test_plate_error"),
    **dict.fromkeys(["double_tubesheet", "strip", "straight_tubes"], "test_other_kinds"),
    "allowables": "test_temperatures",
    "collapse": "test_collapse",
    "unused_inputs": "test_unused_keys",
}


def main(paths):
    os.environ |= {
        "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1",
        "OMP_NUM_THREADS": "1",
        "OPENBLAS_NUM_THREADS": "1",
    }
    if not tried(Mutant(paths[0], paths[0].read_text(encoding="utf-8"), 1))[1]:
        sys.exit("The tests fail with no mutant.")

    lines = HARMLESS.read_text(encoding="utf-8").splitlines()
    harmless = {line for line in lines if line and not line.startswith("#")}
    count, survivors = 0, []
    for folder, shared in SHARED.items():
        for module in shared:
            importlib.import_module(module)
        assert f"fe_tubesheet.{folder}" not in sys.modules, "a mutant would not be loaded"
        sys.modules["fe_tubesheet.model.tubesheet"].Tubesheet.model_rebuild()
        every = [mutant for path in paths if folder_of(path) == folder for mutant in mutants(path)]
        count += len(every)
        with multiprocessing.get_context("fork").Pool() as pool:
            for name, survived in pool.imap(tried, every):
                if survived:
                    survivors.append(name)
                    print(("harmless  " if name in harmless else "SURVIVED  ") + name, flush=True)
    unexplained = [name for name in survivors if name not in harmless]
    print(f"{count} mutants, {len(survivors)} survived, {len(unexplained)} of them unexplained")
    return int(bool(unexplained))


if __name__ == "__main__":
    everything = [
        *sorted(PACKAGE.glob("assessment/**/*.py")),
        *sorted(PACKAGE.glob("rules/**/*.py")),
    ]
    sys.exit(main([Path(name).resolve() for name in sys.argv[1:]] or everything))
