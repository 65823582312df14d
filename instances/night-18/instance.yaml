# A generated night of 18 tasks, on the stand-in layout of wang2017.
tasks: tasks.csv
distances: distances.csv
lounge: 0
walking_speed: 90
