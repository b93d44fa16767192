"""Every import path that `fjsp.study` has had and has no more, and where it leads today.

Paths start below `fjsp`. A module that is still there may have lost one name, `module:name`, or all, `module:*`.
"""

OLD_PATHS = {
    "study.benchmarks:*": "study.benchmarks.suite:*",
    "study.benchmarks:FETCHED": "study.benchmarks.timed:FETCHED",
    "study.campaign": "campaign.runner",
    "study.claim_rules": "study.released.claim_rules",
    "study.claims": "study.released.claims",
    "study.cluster": "campaign.cluster",
    "study.compare": "campaign.compare",
    "study.example": "study.paper.example",
    "study.frozen": "study.benchmarks.frozen",
    "study.generate": "study.sources.generate",
    "study.instances": "study.sources.instances",
    "study.large_benchmarks": "study.benchmarks.large",
    "study.large_scores": "study.benchmarks.large_scores",
    "study.plant_benchmarks": "study.benchmarks.plant",
    "study.plant_scores": "study.benchmarks.plant_scores",
    "study.policies.summaries:POWER": "campaign.estimates:POWER",
    "study.policies.summaries:detectable": "campaign.estimates:detectable",
    "study.protocol.follow_up": "study.released.follow_up",
    "study.protocol.sample:Sample": "study.protocol.sample:InstanceSet",
    "study.readings": "study.paper.readings",
    "study.runs": "campaign.records",
    "study.scenarios": "study.paper.scenarios",
    "study.scores": "study.benchmarks.scores",
    "study.setting": "study.paper.setting",
    "study.standin": "study.sources.standin",
    "study.statistics": "study.released.statistics",
    "study.store": "campaign.store",
    "study.tables": "study.paper.tables",
    "study.taguchi": "study.paper.taguchi",
    "study.timed": "study.benchmarks.timed",
    "study.trial": "study.released.trial",
    "study.verdicts": "study.released.claim_rules",
}
