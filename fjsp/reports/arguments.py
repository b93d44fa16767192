"""Notebook parameters from the command line and from YAML, checked before anything runs.

papermill only warns of a misspelt name, passes lists and `false` as text, and misses a parameter whose line holds a
second equals sign.
"""

import ast
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import nbformat
import yaml
from IPython.core.inputtransformer2 import TransformerManager

from fjsp.io.tables.encoding import decode, read_bytes
from fjsp.model.errors import InputError, suggestion
from fjsp.study.parameters import PATHS, Parameters, parse_parameters

_TEXT = (*PATHS, "scheduler", "encoding")  # YAML would read a file named 1.10 or no as something else
_MOST_BYTES = 100_000


class _Loader(yaml.SafeLoader):
    """Refuses a repeated name, whose first value would be lost, and aliases, which can multiply without limit."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        names = [key.value for key, _ in node.value]
        for position, (key, _) in enumerate(node.value):
            if key.value in names[:position]:
                raise yaml.MarkedYAMLError(problem=f"{key.value!r} is given twice", problem_mark=key.start_mark)
        return super().construct_mapping(node, deep)

    def fetch_alias(self) -> None:
        raise yaml.MarkedYAMLError(problem="put a value that starts with * in quotes", problem_mark=self.get_mark())


def from_file(path: Path) -> dict[str, Any]:
    text = decode(read_bytes(path), str(path))
    if len(text) > _MOST_BYTES:
        raise InputError(f"{path}: too large for a file of parameters")
    values = _load(text, str(path))
    if not isinstance(values, dict | None):
        raise InputError(f"{path}: must hold lines like 'runs: 30'")
    return {str(name): None if value == "None" else value for name, value in (values or {}).items()}


def from_text(pair: str) -> tuple[str, Any]:
    name, equals, text = pair.partition("=")
    if not equals:
        raise InputError(f"-p takes a name and a value, but {name!r} has no value")
    if text in ("None", "null"):
        return name, None
    return name, text if name in _TEXT and not text.startswith("[") else _load(text, f"parameter {name!r}")


def _load(text: str, place: str) -> Any:
    try:
        return yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{place}{line}: {error.problem}") from None
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        raise InputError(f"{place}: not valid YAML: {error}") from None


def declared_in(notebook: Path) -> set[str]:
    """The names that the notebook's first cell with the tag `parameters` assigns."""
    try:
        content = nbformat.read(notebook, 4)
        language = content.metadata.get("kernelspec", {}).get("language", "python")
        source = next((cell.source for cell in content.cells if "parameters" in cell.metadata.get("tags", [])), "")
    except (ValueError, KeyError, AttributeError, TypeError, nbformat.ValidationError) as error:
        raise InputError(f"{notebook}: not a Python notebook: {error}") from None
    if language != "python":
        raise InputError(f"{notebook}: not a Python notebook, but one in {language}")
    try:
        return set(_assigned(ast.parse(TransformerManager().transform_cell(source))))  # it may hold %magics
    except SyntaxError as error:
        raise InputError(f"{notebook}, line {error.lineno} of the parameters: {error.msg}") from None


def _assigned(node: ast.AST) -> Iterator[str]:
    if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
        yield node.id
    elif not isinstance(node, ast.FunctionDef | ast.ClassDef | ast.comprehension):  # their names are their own
        for child in ast.iter_child_nodes(node):
            yield from _assigned(child)


def checked(given: Mapping[str, Any], extra_names: set[str]) -> dict[str, Any]:
    """The values in their proper types. `extra_names` are those that a user's own notebook declares."""
    known = {*Parameters.model_fields, *extra_names}
    for name in given:
        if name not in known:
            raise InputError(f"unknown parameter {name!r}. {suggestion(name, sorted(known))}")
    ours = {name: value for name, value in given.items() if name in Parameters.model_fields}
    return dict(given) | parse_parameters(ours).model_dump(mode="json", include=set(ours))
