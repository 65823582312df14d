# A made-up night at a small depot, with labour rules, shifts, skills and one pinned task.
tasks: tasks.csv
tracks: tracks.csv
walkways: walkways.csv
lounge: lounge
walking_speed: 80
day_starts: "12:00"

max_duty: 8h
sign_on: 10
sign_off: 5
break_length: 30
break_after: 4h30
break_rooms: [lounge, canteen]

staff: staff.csv
pins: pins.csv
