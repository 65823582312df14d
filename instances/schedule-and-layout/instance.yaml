# The night of night-13 as a depot would hold it. The tasks follow from where each train stands,
# and the distances from the footpaths.
schedule: schedule.csv
tracks: tracks.csv
walkways: walkways.csv
lounge: 0
walking_speed: 90
