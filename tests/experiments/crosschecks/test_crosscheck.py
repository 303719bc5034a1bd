from pathlib import Path

import pandas as pd
import pytest

from experiments import crosscheck
from experiments.cases import FAMILIES
from experiments.crosschecks.campaign import plan_crosscheck
from experiments.crosschecks.trial import Sides

pytestmark = pytest.mark.usefixtures("inline_workers")


def test_the_corrected_paper_agrees():
    results = crosscheck(n=[1, 2, 5, 9, 14], k="1..5", trials=7, method="cpsat")
    assert set(results.verdict) == {"agree"} and results.distribution.nunique() == 7


def test_the_default_campaign_has_ten_thousand_trials():
    plan = plan_crosscheck(FAMILIES, None, None, "ap,nl", 10, 0, Sides())
    assert sum(job.rows for job in plan.jobs) == plan.total >= 10_000


def test_the_printed_paper_fails_in_three_ways_and_each_replays(kmetric):
    assert kmetric("crosscheck --n 4,6,10 -k 2..4 --trials 40 --as-printed --out run")[0] == 1
    results, shrunk = pd.read_csv("run/results.csv"), pd.read_csv("run/disagreements.csv")
    assert set(results[results.verdict == "disagree"].family) == {"path", "bipartite", "wheel"}
    assert {"bipartite:1,2", "wheel:9"} <= set(shrunk.graph)
    for command in shrunk.replay.str.removeprefix("kmetric "):
        assert kmetric(command)[0] == 1
        assert kmetric(command.replace("--as-printed", ""))[0] == 0
    page = Path("run/report.html").read_text()
    Path("run/report.html").unlink()
    assert kmetric("report run")[0] == 0 and Path("run/report.html").read_text() == page


def test_a_trial_is_the_same_in_every_campaign():
    alone = crosscheck("wheel", 9, 3, "nl", trials=3)
    among_others = crosscheck("path,wheel", [6, 9], "2..3", trials=5).query("graph == 'wheel:9' and k == 3")
    same = among_others.query("model == 'NL' and trial < 3")
    assert same[["seed", "ilp_weight"]].values.tolist() == alone[["seed", "ilp_weight"]].values.tolist()


def test_a_time_out_is_no_agreement(kmetric):
    assert kmetric("crosscheck --family wheel --n 30 -k 2 --trials 2 --time-limit 0 --out run")[0] == 3
    assert set(pd.read_csv("run/results.csv").verdict) == {"undecided"}
