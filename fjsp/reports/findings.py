"""What each report found and how it was made, kept beside the reports for the index."""

import json
import platform
from dataclasses import asdict, dataclass, field
from importlib.metadata import version
from pathlib import Path
from typing import Any

# Under `fjsp reproduce` this names a scratch folder, which replaces the output only if the notebook finishes.
STAGE_VARIABLE = "FJSP_STAGE"
_PACKAGES = ("fjsp", "numpy", "numba", "ortools", "scipy", "statsmodels", "pandas")


def versions() -> str:
    return ", ".join([f"Python {platform.python_version()}", *(f"{name} {version(name)}" for name in _PACKAGES)])


@dataclass
class Findings:
    name: str
    subject: str
    parameters: dict[str, Any]
    found: list[str] = field(default_factory=list)
    versions: str = field(default_factory=versions)
    answer: str = ""  # the sentences that open the index
    verdicts: list[dict[str, str]] = field(default_factory=list)  # the rows of the index's table

    def write(self, path: Path) -> None:
        path.write_text(json.dumps(asdict(self), indent=1, ensure_ascii=False) + "\n", encoding="utf-8")


def read_findings(folder: Path) -> list[Findings]:
    return [Findings(**json.loads(path.read_text(encoding="utf-8"))) for path in sorted(folder.glob("findings/*.json"))]
