name: North depot
tasks: tasks.csv
distances: distances.csv
lounge: lounge          # the point where drivers start and finish
walking_speed: 80       # metres a minute
day_starts: "18:00"     # so 00:20 comes after 23:45
