# The 23 tasks are Table 2 of Wang, Gronalt and Sun (2017), doi:10.1371/journal.pone.0181165, CC BY.
# The distances are a STAND-IN layout, not the paper's S1 Table. The night needs 3 drivers, as in
# the paper, but its metres and imbalances do not reproduce the paper's Table 3.
tasks: tasks.csv
tracks: tracks.csv
distances: distances.csv
lounge: 0
walking_speed: 90
