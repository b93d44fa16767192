"""Public instances: found in a folder, or fetched from their repository."""

import os
import shutil
import subprocess
from collections.abc import Sequence
from fnmatch import fnmatch
from pathlib import Path

import pandas as pd

from fjsp.io.bundled import DATA
from fjsp.io.staging import scratch_in
from fjsp.model.errors import InputError
from fjsp.model.names import natural_order

REPOSITORY = "https://github.com/SchedulingLab/fjsp-instances"
COMMIT = "350c28ee848aba766f58e1629235915559ba6bab"
_GIT_SECONDS = 180


def find_instances(folder: str | Path, patterns: Sequence[str]) -> dict[str, Path]:
    """The classic files below `folder` whose name, such as brandimarte/mk01, ends in one of the patterns."""
    root = Path(folder)
    if not root.is_dir():
        raise InputError(f"{folder}: no such folder of benchmarks")
    known, found = list(best_known().index), {}
    for path in sorted(path for path in root.rglob("*") if path.suffix.lower() in (".txt", ".fjs")):
        whole = path.resolve().with_suffix("").as_posix().lower()
        if any(_ends(whole, pattern) for pattern in patterns):
            own = path.relative_to(root).with_suffix("").as_posix().removeprefix(f"{Path(REPOSITORY).name}/")
            found[next((name for name in known if whole.endswith(f"/{name}")), own)] = path
    if not found:
        raise InputError(f"{folder}: no .txt or .fjs file matches {', '.join(patterns)}. Set the parameter 'instances'")
    return {name: found[name] for name in sorted(found, key=natural_order)}


def _ends(path: str, pattern: str) -> bool:
    return fnmatch("/".join(path.split("/")[-pattern.count("/") - 1 :]), pattern.lower())


def best_known() -> pd.DataFrame:
    """Lower and upper makespans by instance, from ScheduleOpt/benchmarks (CC BY-SA 4.0) and schweminOPT."""
    return pd.read_csv(DATA / "best_known.csv", index_col="instance")


def fetch(folder: Path, repository: str = REPOSITORY, commit: str = COMMIT) -> Path:
    """The repository at that commit, cloned below `folder` unless it is there already."""
    target = folder / commit[:12]
    if target.is_dir():
        return target
    if not shutil.which("git"):
        raise InputError("fetching the instances needs git. Install it, or pass BENCHMARKS=DIR")
    with scratch_in(folder) as scratch:
        clone = scratch / "clone"
        try:
            _git("clone", "--quiet", "--no-checkout", "--", repository, str(clone))
            _git("-C", str(clone), "checkout", "--quiet", "--detach", commit)
        except subprocess.SubprocessError as error:
            cause = error.stderr.strip() if isinstance(error, subprocess.CalledProcessError) else "it timed out"
            raise InputError(
                f"could not fetch the instances from {repository} ({cause}). "
                "If you are offline, copy that repository here and pass BENCHMARKS=DIR"
            ) from None
        clone.rename(target)
    return target


def _git(*arguments: str) -> None:
    quiet = os.environ | {"GIT_TERMINAL_PROMPT": "0"}
    subprocess.run(["git", *arguments], check=True, capture_output=True, text=True, timeout=_GIT_SECONDS, env=quiet)
