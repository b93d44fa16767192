import ast

import nbformat
import pytest

from fjsp import InputError
from fjsp.io.bundled import NOTEBOOKS
from fjsp.reports.arguments import checked, from_file, from_text
from fjsp.reports.recheck import difference
from fjsp.study.parameters import Parameters, parse_parameters


@pytest.mark.parametrize(
    ("pair", "value"),
    [
        ("runs=30", 30),
        ("tuned=false", False),
        ("weights=[1, 0, 0.5]", [1, 0, 0.5]),
        ("weights=1,0,0.5", [1, 0, 0.5]),
        ("lost=M2,M5", ["M2", "M5"]),
        ("scenarios=[[M3, 0, 15], [M1, 2, null]]", [["M3", 0, 15], ["M1", 2, None]]),
        ("shop=1.10", "1.10"),
        ("power=None", None),
        ("cannot_run=none", ["none"]),
        ("cannot_run=0", ["0"]),
    ],
)
def test_values_get_their_proper_types(pair, value):
    assert list(checked(dict([from_text(pair)]), set()).values()) == [value]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("-p rnus 3", "unknown parameter 'rnus'. Did you mean 'runs'?"),
        ("-p runs 0", "parameter 'runs' is 0"),
        ("-p runs true", "must be a number"),
        ("-p runs", "has no value"),
        ("-p tuned maybe", "valid boolean"),
        ("-p weights 1,2", "too few values"),
        ("-p weights [1,", "parameter 'weights', line 1"),
        ("-p iterations 10 -p evaluations 300", "Give only one of 'evaluations' and 'iterations'"),
        ("-p selection rank", "'tournament' or 'roulette'"),
        ("-p empires 90", "empires must be"),
        ("-p policy retry", "'restart', 'resume' or 'pieces'"),
        ("02_basline", "Did you mean '02_baseline'?"),
        ("--params missing.yaml", "missing.yaml: cannot be read"),
        ("--check", "has no tables"),
    ],
)
def test_bad_parameters_are_refused_before_anything_runs(fjsp_cli, tmp_path, arguments, message):
    result = fjsp_cli("reproduce", *arguments.split())
    assert (result.exit_code, message in result.stderr) == (2, True), result.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("text", "message"), [("runs: 1\nruns: 2", "line 2.*twice"), ("- 1", "lines like"), ("a: [", "line 1")]
)
def test_a_bad_parameter_file_gets_its_line(write, text, message):
    with pytest.raises(InputError, match=f"my.yaml.*{message}"):
        from_file(write("my.yaml", text))


@pytest.mark.parametrize("path", sorted(NOTEBOOKS.glob("*.ipynb")), ids=lambda path: path.stem)
def test_notebooks_have_no_outputs_and_agree_on_their_defaults(path):
    cells = [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    assert not any(cell.outputs or cell.execution_count for cell in cells)
    [source], values = [cell.source for cell in cells if "parameters" in cell.metadata.get("tags", [])], {}
    exec(source, {}, values)
    # A later cell that reused a parameter's name would spoil a second run in the same kernel.
    code = ast.parse("\n".join(cell.source for cell in cells if cell.source != source))
    assigned = {node.id for node in ast.walk(code) if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)}
    assert not assigned & Parameters.model_fields.keys()
    values.pop("runs", None)
    values.pop("template", None)  # copies of the released 07 have no such parameter, and keep the plain one
    if path.stem == "07_your_shop":
        assert values.pop("policy") == "pieces"  # as in the commands. The paper's work starts again
    assert parse_parameters(values).model_dump() == Parameters().model_dump()


def test_the_check_sees_a_changed_result_but_not_a_changed_timing(write):
    saved = write("saved.csv", "case,cost,search_seconds\na,0.5,1\nb,,1\n")
    assert difference(saved, write("new.csv", "case,cost,search_seconds\na,0.500000000001,9\nb,,9\n")) is None
    assert "row 2, cost" in difference(saved, write("new.csv", "case,cost,search_seconds\na,0.5001,1\nb,,1\n"))
    assert "row 3, case" in difference(saved, write("new.csv", "case,cost,search_seconds\na,0.5,1\nc,,1\n"))
    assert "now 1 rows" in difference(saved, write("new.csv", "case,cost,search_seconds\na,0.5,1\n"))
