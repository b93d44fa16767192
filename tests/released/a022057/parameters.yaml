# Every parameter of the release, at its default.
shop: null
power: null
cannot_run: null
encoding: null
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
proof_effort: 5000
memetic_evaluations: 100000
plan_runs: 10
shops: 20
shop_runs: 2
shop_proof_effort: 150
good_within: 0.05
benchmarks: null
instances: null
seconds: 10.0
short_seconds: 1.0
threads: 2
rival_runs: 5
repair_instances: null
saved_runs: null
workbook: null
plan: null
stability: 0.0
pick: 1
workers: null
scheduler: null
reuse: true
out: results
