# A night at a small depot. Put your own tables in place of those beside this file, then run
#   shuntcrew check .    to see how they were read
#   shuntcrew solve .    to plan the night
# A table is CSV, TSV or a workbook (night.xlsx, or night.xlsx#Sheet). Paths are relative to this file.

# The tasks, one per shunting move: id, start_point, end_point, start_time, end_time.
# A time is minutes, a clock time, a date with a time, or a spreadsheet's time cell.
# A table over several days needs a date column. A duration column can replace end_time.
tasks: tasks.csv

# Minutes that a task takes, if the table gives start times only.
# duration: 10

# Or derive the tasks from where each train stands, in place of `tasks`:
# schedule: schedule.csv    # train, track, arrival, departure
# tracks: tracks.csv        # track, start_point, end_point

# Metres between points: a square table, or a list of from, to, distance.
distances: distances.csv

# Or let drivers take the shortest way over two-way paths, in place of `distances`:
# walkways: walkways.csv    # from, to, distance

# The point where every driver starts and finishes.
lounge: lounge

# Metres per minute: 90 is 5.4 km/h.
walking_speed: 90

# If the table holds walking times, say so in place of `walking_speed`: minutes or seconds.
# distance_unit: minutes

# Earlier clock times belong to the next day. Remove this line if your work lies within one day.
day_starts: "18:00"

# Spare minutes that each connection must leave, on top of the walk.
# buffer: 2

# The name in reports. The default is this folder's name.
# name: North depot

# Your own headers, where ours are not recognised. A column's number or letter serves too.
# columns: {start_time: Abfahrt Gleis, end_time: Ankunft Gleis}

# Labour rules. Each is optional. A length of time is minutes, or such as 8h, 8h30 or "8:30".
# max_duty: 8h              # from signing on to signing off
# sign_on: 10               # at the lounge, before walking out
# sign_off: 5               # at the lounge, after walking back
# max_driving: 6h           # task time in one duty

# A break needs its length, and one or both of the limits on a stretch without one.
# break_length: 30
# break_after: 5h           # time on duty
# break_after_driving: 4h   # task time
# break_rooms: [lounge, workshop-1]    # or anywhere; the default is the driver's lounge

# Who can work: a row is a person, or a shift of `count` people. A blank cell is no limit.
# Tasks may then have a `skills` column, such as EMU;wash, and the driver needs all that it lists.
# staff: staff.csv          # name, from, until, skills, lounge, count

# Tasks whose driver is settled. A plan's table, or a part of one, serves.
# pins: pins.csv            # task, driver
