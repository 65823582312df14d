# Settings for shuntcrew, read when it runs in this folder or with --config. Flags override them.
# Every key is optional. `shuntcrew solvers` lists the solvers that are found.

# A profile from below, or cbc, highs, glpk, scip, gurobi or bundled.
# The default is an installed CBC, then HiGHS, then the bundled CBC: the first that works.
# solver: my-cbc
# solvers:
#   my-cbc: {kind: cbc, command: [/opt/cbc/bin/cbc], options: {}, env: {}}

# The model files: lp or mps.
format: lp

# What makes a plan fair. For a depot we recommend busiest: the busiest driver's workload. It gives a
# handful of plans, and never has anyone walk further just to even things out. variance is the paper's.
balance: busiest

# For the variance: nnc samples the front at `points` places, as the paper does; complete
# finds every Pareto point.
method: nnc
points: 101

# Who shows that no plan is better. builtin prunes the models and keeps certificates. solver gives the
# solver every route that a model's rows allow: it is far slower, and only for small nights.
prover: builtin

# Seconds for the whole run.
time_limit: 120

# Solver processes at once. The default is one per core.
# jobs: 2
