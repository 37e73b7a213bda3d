"""Plants faults in the pass/fail logic, one at a time, and sees whether the tests notice.

    scripts/setup mutation && .venv/bin/python scripts/mutants.py [FILE]...

It mutates the files of MUTATED with cosmic-ray's operators, and fails if a mutant survives that
mutants-harmless.txt does not explain. The source on disk is never changed, and must not be edited
during a run.

The tests run once, to record the lines that each executes. Then each mutant gets a forked process,
which swaps the mutated functions' code and runs only the tests of that statement, quickest first.
A statement that runs on import, such as a constant's, needs a fresh import and all the tests.
"""

import ast
import gc
import linecache
import multiprocessing
import os
import re
import signal
import sys
import time
import traceback
from collections import defaultdict
from dataclasses import dataclass
from functools import cache, cached_property, partial
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import CodeType, FunctionType

import parso
import pytest
from cosmic_ray import plugins
from cosmic_ray.ast import ast_nodes
from cosmic_ray.mutating import mutate_code
from cosmic_ray.operators.operator import Operator

ROOT = Path(__file__).resolve().parents[1]
PACKAGE = ROOT / "fe_tubesheet"
MUTATED = (
    "assessment/**/*.py",
    "rules/**/*.py",
    "calibration.py",
    "analyses/vessel/estimates.py",
    "analyses/vessel/validity.py",
    "parts/expansion_joint.py",
)
TESTS = [str(ROOT / "tests" / folder) for folder in ("assessment", "parts")]
PYTEST = [*TESTS, "-xqs", "--assert=plain", "-p", "no:cacheprovider", "-o", "addopts="]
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
    """The faults that cosmic-ray lacks: min for max and the like, and a yield that is lost."""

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
    line: int
    operator: int  # its number among `operators()`
    occurrence: int

    @property
    def original(self):
        return self.path.read_text(encoding="utf-8")


@cache
def operators():
    names = [f"{kind}_{swap}" for kind, swaps in SWAPS.items() for swap in swaps.split()]
    return [plugins.get_operator(f"core/{name}")() for name in names + OTHERS.split()] + [
        SwapOrDelete()
    ]


def lines_to_mutate(path):
    """Returns the numbers of the lines to mutate. Decorators decide nothing, and are left out."""
    tree = ast.parse(path.read_text(encoding="utf-8"))
    whole = folder_of(path) != "rules" or path.name in WHOLE_RULES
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
    for number, operator in enumerate(operators()):
        places = [place for node in nodes for place in operator.mutation_positions(node)]
        starts, ends = zip(*places, strict=True) if places else ((), ())
        # A number is offered one up and one down, and one of them is enough.
        step = 2 if type(operator).__name__ == "NumberReplacer" else 1
        for occurrence in range(0, len(starts), step):
            line, _ = starts[occurrence]
            if line in lines and not is_cosmetic(tree.get_leaf_for_position(ends[occurrence])):
                yield Mutant(path, line, number, occurrence)


def is_cosmetic(leaf):
    """Whether a token is in a message's text, or is zip's own check of its lengths."""
    is_strict = leaf.get_previous_leaf().get_previous_leaf().value == "strict"
    return is_strict or leaf.search_ancestor("fstring") is not None


def statement_lines(mutant):
    """Returns the lines of the mutated statement, or of its header if it has a body."""
    statements = [
        node
        for node in ast.walk(ast.parse(mutant.original))
        if isinstance(node, ast.stmt) and node.lineno <= mutant.line <= node.end_lineno
    ]
    innermost = statements[-1]
    last = innermost.body[0].lineno - 1 if hasattr(innermost, "body") else innermost.end_lineno
    return range(innermost.lineno, max(last, mutant.line) + 1)


class LineRecorder:
    """Records which tests execute each line of the given files. The test None is the import."""

    def __init__(self, paths):
        self.files = {str(path) for path in paths}
        self.tests_of = defaultdict(set)  # by file and line
        self.test = None

    def __call__(self, frame, event, _):
        if frame.f_code.co_filename not in self.files:
            return None
        if event == "line":
            self.tests_of[frame.f_code.co_filename, frame.f_lineno].add(self.test)
        return self

    def of_statement(self, mutant):
        lines = statement_lines(mutant)
        return {test for line in lines for test in self.tests_of[str(mutant.path), line]}

    def of_users(self, mutant):
        """Returns the tests of the lines that mention the name which the statement starts with."""
        start = mutant.original.splitlines()[statement_lines(mutant)[0] - 1]
        name = re.search(r"(?:def )?(\w+)", start)[1]
        return {
            test
            for (file, line), tests in self.tests_of.items()
            if name in linecache.getline(file, line)
            for test in tests
        }


def nested_code(code):
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield constant
            yield from nested_code(constant)


def is_in(module, *folders):
    file = Path(getattr(module, "__file__", None) or "")
    return any(map(file.is_relative_to, folders))


class InOrder:
    """A pytest plugin that runs the tests in a given order."""

    def __init__(self, tests):
        self.rank = {test: number for number, test in enumerate(tests)}

    def pytest_collection_modifyitems(self, items):
        items.sort(key=lambda item: self.rank.get(item.nodeid, len(self.rank)))


class MutationRun:
    """A pytest plugin that replaces the loop over the tests with a loop over the mutants."""

    def __init__(self, paths):
        self.paths = paths
        self.recorder = LineRecorder(everything())
        self.seconds = {}  # by test
        self.results = None

    def pytest_sessionstart(self, session):
        self.session = session

    def pytest_runtestloop(self):
        self.items = {item.nodeid: item for item in self.session.items}
        if self.session.testsfailed or not self.record():
            return True
        self.functions = [
            found
            for found in gc.get_objects()
            if type(found) is FunctionType and found.__code__.co_filename in self.recorder.files
        ]
        gc.freeze()  # or else each fork would copy the memory that a collection touches
        every = [mutant for path in self.paths for mutant in mutants(path)]
        print(f"\nTrying {len(every)} mutants.", flush=True)
        # A test that cannot be repeated, or that depends on the order, would kill every mutant.
        repeated = partial(self.all_pass, self.items)
        if not (in_child(repeated) and in_child(partial(self.passes_when_imported, None, "", ()))):
            print("The tests fail when they are run again, quickest first, with no mutant.")
            return True
        self.results, harmless = [], harmless_mutants()
        context = multiprocessing.get_context("fork")
        with context.Pool(initializer=serve, initargs=[self]) as pool:
            for name, survived in filter(None, pool.imap_unordered(tried, every)):
                self.results.append((name, survived))
                if survived:
                    print(("harmless  " if name in harmless else "SURVIVED  ") + name, flush=True)
        return True

    def record(self):
        """Runs each test once, and returns whether they all pass."""
        for test in self.items:
            self.recorder.test, start = test, time.process_time()
            if not self.passes(test):
                return False
            self.seconds[test] = time.process_time() - start
        sys.settrace(None)
        return True

    def passes(self, test):
        # A cached result would hide the lines that compute it, and any fault in them.
        for cached in self.caches:
            cached.cache_clear()
        self.session.config.hook.pytest_runtest_protocol(item=self.items[test], nextitem=None)
        return not self.session.testsfailed

    @cached_property
    def caches(self):
        modules = [module for module in list(sys.modules.values()) if is_in(module, PACKAGE)]
        return [
            value
            for module in modules
            if module.__file__ in self.recorder.files
            for value in vars(module).values()
            if hasattr(value, "cache_clear") and value.__module__ == module.__name__
        ]

    def survives(self, mutant, source):
        tests = self.recorder.of_statement(mutant)
        if None in tests:
            return self.passes_when_imported(mutant.path, source, self.recorder.of_users(mutant))
        mutated = compile(source, str(mutant.path), "exec")
        # A lambda or an inner function gets its code from the function round it.
        by_name = {c.co_qualname: c for c in nested_code(mutated) if "<" not in c.co_qualname}
        for function in self.functions:
            code = function.__code__
            if code.co_filename == str(mutant.path):
                function.__code__ = by_name.get(code.co_qualname, code)
        return self.all_pass(tests)

    def all_pass(self, tests):
        return all(map(self.passes, sorted(tests, key=self.seconds.get)))

    def passes_when_imported(self, path, source, first_tests):
        """Whether all the tests pass when the package is imported anew, with this source."""
        load = SourceFileLoader.get_code

        def get_code(loader, name):
            is_mutated = Path(loader.path) == path
            return compile(source, loader.path, "exec") if is_mutated else load(loader, name)

        SourceFileLoader.get_code = get_code
        for name, module in list(sys.modules.items()):
            if is_in(module, PACKAGE, ROOT / "tests"):
                del sys.modules[name]
        order = sorted(self.seconds, key=lambda test: (test not in first_tests, self.seconds[test]))
        return pytest.main([*PYTEST, "--tb=no"], plugins=[InOrder(order)]) == 0


def in_child(passes):
    """Returns the result of `passes` in a silent, forked process. A hang or a crash is False."""
    if child := os.fork():
        return os.waitpid(child, 0)[1] == 0
    errors = os.fdopen(os.dup(2), "w")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    os.dup2(1, 2)
    signal.alarm(LONGEST)
    try:
        os._exit(0 if passes() else 1)
    except BaseException:  # a fault in this script must not count as a killed mutant
        traceback.print_exc(file=errors)
        errors.flush()
        os._exit(0)


def serve(run):
    """Gives a worker of the pool the run, which it inherits by forking and cannot be sent."""
    global RUN
    RUN = run
    run.session.config.option.tbstyle = "no"


def tried(mutant):
    """Returns the mutant's name and whether it survives, or None if it is not valid Python."""
    source = mutate_code(mutant.original, operators()[mutant.operator], mutant.occurrence)
    try:
        ast.parse(source)
    except SyntaxError:  # as with `not` before `:=`. It could not be committed
        return None
    changed = without_comment(source.splitlines()[mutant.line - 1])
    # The file and the changed line stay the same when other lines move.
    name = f"{mutant.path.relative_to(PACKAGE)}: {changed}"
    return name, in_child(partial(RUN.survives, mutant, source))


def without_comment(line):
    return line.split("  # ")[0].strip()


def harmless_mutants():
    lines = HARMLESS.read_text(encoding="utf-8").splitlines()
    return {without_comment(line) for line in lines if line and not line.startswith("#")}


def everything():
    return [path for pattern in MUTATED for path in sorted(PACKAGE.glob(pattern))]


def main(paths):
    if unknown := set(paths) - set(everything()):
        sys.exit(f"{min(unknown)} is not among the files that are mutated: {', '.join(MUTATED)}.")
    os.environ |= {
        "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1",
        "OMP_NUM_THREADS": "1",
        "OPENBLAS_NUM_THREADS": "1",
    }
    sys.path.insert(0, str(ROOT))
    run = MutationRun(paths)
    sys.settrace(run.recorder)
    pytest.main(PYTEST, plugins=[run])
    if run.results is None:
        sys.exit("The tests must pass with no mutant.")

    survivors, harmless = [name for name, survived in run.results if survived], harmless_mutants()
    files = {str(path.relative_to(PACKAGE)) for path in paths}
    for name in sorted(harmless - set(survivors)):
        if name.split(":")[0] in files or paths == everything():
            print(f"no longer survives  {name}")
    unexplained = [name for name in survivors if name not in harmless]
    print(f"{len(run.results)} mutants, {len(survivors)} survived, {len(unexplained)} unexplained")
    return int(bool(unexplained))


if __name__ == "__main__":
    sys.exit(main([Path(name).resolve() for name in sys.argv[1:]] or everything()))
