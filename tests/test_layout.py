"""The order of imports, and what it takes to add a design or a procedure."""

import ast
import json
import os
import re
import shutil
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import fdrpower
from fdrpower.core.model.designs import DESIGNS
from fdrpower.inputs.design_names import keys_of

PACKAGE = Path(fdrpower.__file__).parent
LAYERS = ["api", "cli", "commands", "inputs", "tables", "output", "core"]
MODULES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__"): path
    for path in PACKAGE.rglob("*.py")
    if path.parent != PACKAGE or path.name == "api.py"
}


def imports(node):
    """All that a module imports when it runs, inside functions too."""
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.Import):
            yield from (alias.name for alias in child.names)
        elif isinstance(child, ast.ImportFrom):
            whole = [f"{child.module}.{alias.name}" for alias in child.names]
            yield from (name if name in MODULES else child.module for name in whole)
        elif not (isinstance(child, ast.If) and ast.unparse(child.test) == "TYPE_CHECKING"):
            yield from imports(child)


GRAPH = {name: set(imports(ast.parse(path.read_text(encoding="utf-8")))) for name, path in MODULES.items()}


def test_imports_go_down_the_layers():
    for name, imported in GRAPH.items():
        for other in imported & MODULES.keys():
            assert LAYERS.index(name.split(".")[1]) <= LAYERS.index(other.split(".")[1]), (name, other)


def test_no_cycles():
    assert set(TopologicalSorter(GRAPH).static_order()) >= GRAPH.keys()


def test_core_stands_alone_and_names_no_flag():
    for name, path in MODULES.items():
        if name.startswith("fdrpower.core"):
            assert not {other.split(".")[0] for other in GRAPH[name]} & {"typer", "rich", "yaml"}
            assert path.stem == "errors" or not re.search("--[a-z]", path.read_text(encoding="utf-8")), name


@pytest.mark.parametrize("name", DESIGNS)
def test_a_design_has_words_for_each_key(name):
    in_the_title = {"sides", "known_variance", "groups", "ratio", "n2", "analysis", "paired", "model"}
    assert keys_of(name).keys() - in_the_title <= {*DESIGNS[name].phrases, *DESIGNS[name].layout.phrases}


@pytest.fixture(scope="module")
def with_toys(tmp_path_factory):
    """A copy of the package, with one file added to each of two folders."""
    folder = tmp_path_factory.mktemp("toys")
    shutil.copytree(PACKAGE, folder / "fdrpower")
    shutil.copy(Path(__file__).parent / "toys/poisson.py", folder / "fdrpower/core/model/designs")
    shutil.copy(Path(__file__).parent / "toys/sidak.py", folder / "fdrpower/core/model/procedures")

    def call(line, stdin=""):
        command = [sys.executable, "-m", "fdrpower", *line.split(), "--json", "--explain"]
        environment = os.environ | {"PYTHONPATH": str(folder)}
        done = subprocess.run(
            command, input=stdin, cwd=folder, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    return call


def test_a_design_and_a_procedure_take_one_file_each(with_toys):
    study = "--design poisson --mean-count 2 --n 30 --procedure sidak --fwer 0.2 --n-tests 50 --non-null 5"
    z, shift = stats.norm.isf((1 - 0.8 ** (1 / 50)) / 2), (2 - 2**0.5) * 60**0.5
    power = stats.norm.sf(z - shift) + stats.norm.sf(z + shift)
    record = with_toys(f"power {study} --fold-change 2")
    assert record["results"]["average_power"] == pytest.approx(power, abs=1e-9)
    for words in (
        "z test of two Poisson rates (Anscombe 1948",
        "a rate ratio of 2 and a control rate of 2",
        "The family-wise error rate is controlled at 20% by the Šidák (1967) procedure",
    ):
        assert words in record["explanation"]
    assert "Glueck" not in record["explanation"]
    found = with_toys(f"samplesize {study} --solve-for effect --power {power}")
    assert found["results"]["fold_change"] == pytest.approx(2)


def test_an_added_procedure_adjusts(with_toys):
    p = np.array([0.2, 0.001, 0.03])
    record = with_toys("adjust - --procedure sidak", "\n".join(map(str, p)))
    assert [row["q"] for row in record["results"]["rows"]] == pytest.approx(1 - (1 - p) ** 3)
    assert "family-wise" in record["explanation"] and record["results"]["n_significant"] == 1
