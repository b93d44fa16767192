import subprocess

import numpy as np
import pytest

from fjsp import Budget, InputError, make_problem, solve
from fjsp.study.sources.generate import BREAKDOWNS, breakdown_in
from fjsp.study.sources.instances import fetch, find_instances
from tests.support import generated


@pytest.mark.parametrize("kind", BREAKDOWNS)
def test_generated_breakdowns_cut_off_an_operation(kind):
    for seed in range(10):
        plan = solve(shop := generated(4, 6, seed=seed), "improved-ga", Budget(100)).schedule
        event = breakdown_in(plan, *BREAKDOWNS[kind], np.random.default_rng(seed))
        assert len(make_problem(shop, plan, [event]).backlog.fixed.having("interrupted")) == 1


def test_instances_are_cloned_at_the_pinned_commit_and_then_need_no_network(tmp_path):
    def git(*arguments):
        command = ["git", "-C", origin, "-c", "user.name=test", "-c", "user.email=test@example.invalid", *arguments]
        return subprocess.run(command, check=True, capture_output=True, text=True).stdout.strip()

    origin = tmp_path / "origin"
    (origin / "brandimarte").mkdir(parents=True)
    git("init")
    for content in ("pinned", "later"):
        (origin / "brandimarte" / "mk01.txt").write_text(content)
        git("add", ".")
        git("commit", "-m", content)
    commit = git("rev-parse", "HEAD~1")
    folder = fetch(tmp_path / "cache", str(origin), commit)
    assert find_instances(folder, ["mk0*"])["brandimarte/mk01"].read_text() == "pinned"
    assert fetch(tmp_path / "cache", str(tmp_path / "gone"), commit) == folder
    with pytest.raises(InputError, match="offline.*BENCHMARKS=DIR"):
        fetch(tmp_path / "empty", str(tmp_path / "gone"), commit)
    assert not list((tmp_path / "empty").iterdir())


def test_an_instance_has_one_name_from_the_clone_and_from_the_folder_above(tmp_path):
    clone = tmp_path / "fjsp-instances"
    (clone / "kacem").mkdir(parents=True)
    (clone / "kacem" / "k1.txt").touch()
    assert list(find_instances(tmp_path, ["k1"])) == list(find_instances(clone, ["k1"])) == ["kacem/k1"]
