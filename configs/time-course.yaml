# Which of 5,000 proteins change faster under treatment? Both groups are measured five times in a year.
#   fdrpower samplesize --config configs/time-course.yaml
design: longitudinal
groups: 2
times: [0, 3, 6, 9, 12]   # months
slope: 0.08      # the difference between the groups, per month
sd: 1
icc: 0.5
slope_sd: 0.05   # how much the subjects' own slopes differ
n_tests: 5000
r1: 0.05
