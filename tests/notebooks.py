"""Notebooks at small budgets, and a stand-in for the kernel where a test is about the cells alone."""

import ast
import json
import os
import re
import warnings
from functools import cache
from unittest.mock import patch

import nbformat

from fjsp.reports.findings import STAGE_VARIABLE
from tests.support import ROOT

QUICK = {"runs": 3, "evaluations": 300, "proof_effort": 2, "memetic_evaluations": 2000, "workers": 1}
SAMPLE = {"sample_runs": 3}
TRIAL = {"shops": 3, "plan_runs": 1, "shop_proof_effort": 2}
SIDES = {"side_shops": 1, "tuning_shops": 1, "reference_moves": 20}
POLICIES = {"policy_shops": 3, "hedge_shops": 3, "policy_moves": 100, "hindsight_moves": 400, "hedge_moves": 200}
POLICIES |= {"replan_period": 0.6, "failure_rates": [0.1, 0.25]}
ADDITIONS = {"factorial_shops": 3, "fresh_shops": 3}


def execute(kernels, path, parameters, stage):
    notebook, namespace = nbformat.read(path, 4), {}

    def show(shown):
        cell.outputs.append({"data": {"text/html": shown.data}})

    with (
        patch.dict(os.environ, {STAGE_VARIABLE: str(stage)}),
        patch("fjsp.reports.display.display", show),
        warnings.catch_warnings(),
    ):
        for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
            exec(cell.source, namespace)
            if "parameters" in cell.metadata.get("tags", []):
                namespace |= parameters
    return notebook


def nodes(path):
    """The syntax of a module, or of a notebook's code."""
    source = path.read_text("utf-8")
    if path.suffix == ".ipynb":
        cells = json.loads(source)["cells"]
        source = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    return list(ast.walk(ast.parse(source)))


@cache
def import_statements(path):
    return [node for node in nodes(path) if isinstance(node, ast.Import | ast.ImportFrom)]


def notebook_of(path, parameters, *cells):
    """A reader's own notebook."""
    first = nbformat.v4.new_code_cell(parameters, metadata={"tags": ["parameters"]})
    metadata = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}
    nbformat.write(
        nbformat.v4.new_notebook(cells=[first, *map(nbformat.v4.new_code_cell, cells)], metadata=metadata), path
    )
    return path


def assert_self_contained(page):
    text = page.read_text("utf-8")
    assert page.stat().st_size < 1_500_000
    assert not re.search(r"<script|<link(?! rel=\"icon\")|src=\"(?!data:)|<img(?! alt=\"[^\"]{20})|\$\$", text)
    assert str(ROOT) not in text
