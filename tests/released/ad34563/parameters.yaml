# Every parameter of the release, at its default.
shop: null
power: null
cannot_run: null
encoding: null
layout: null
column: null
seed: 1
runs: 10
weights: [0.3, 0.3, 0.4]
evaluations: 5100
population: 100
empires: 10
assimilation: 0.7
revolution: 0.05
competition: 1.0
assimilation_reading: share
revolution_reading: gene
roulette_reading: elitist
scaling_reading: fixed
crossover: 0.8
mutation: 0.1
annealing_moves: 2
assimilation_levels: [0.5, 0.7, 0.9]
revolution_levels: [0.02, 0.05, 0.1]
competition_levels: [0.6, 0.8, 1.0]
tuned: false
tuning_runs: 30
scenarios: null
lost: null
policy: restart
repaired_plan: optimum
sample_runs: 200
proof_effort: 5000
memetic_evaluations: 100000
example_jobs:
  J1:
  - {M2: 4.0, M3: 6.0, M4: 5.0}
  - {M1: 4.0, M2: 3.0}
  J2:
  - {M1: 2.0, M3: 3.0}
  - {M2: 3.0, M4: 5.0}
  J3:
  - {M1: 3.0, M2: 5.0, M4: 4.0}
  - {M3: 4.0, M4: 2.0}
example_machines: [3, 2, 1, 1, 1, 1]
example_sequence: [2, 1, 3, 1, 3, 2]
example_population: 16
example_empires: 4
example_breakdown: null
plan_runs: 10
shops: 300
shop_runs: 3
side_shops: 60
tuning_shops: 60
proof_shops: 30
reference_moves: 600
smallest_effect: 0.01
shop_proof_effort: 150
good_within: 0.05
benchmarks: null
instances: null
seconds: 10.0
short_seconds: 1.0
long_seconds: 60.0
sets: null
threads: 2
rival_runs: 5
repair_instances: null
saved_runs: null
workbook: null
plan: null
template: plain
stability: null
tardiness: null
freeze: null
pick: 1
policy_shops: 48
policy_runs: 1
failure_rates: [0.1, 0.5]
repair_share: 0.15
replan_period: 0.25
policy_stability: 0.1
policy_moves: 1000
hindsight_moves: 60000
hedge_shops: 12
hedge_moves: 10000
workers: null
scheduler: null
reuse: true
out: results
