# Two arms measured at three visits, on 50 markers: do the arms change differently over time?
# The designs hotelling, pillai and wilks take the same keys.
#   fdrpower samplesize --config configs/repeated-measures.yaml
design: hotelling
means:
  - [0, 0.3, 0.6]   # treated
  - [0, 0, 0]       # control
covariance: [[1, 0.6, 0.4], [0.6, 1, 0.6], [0.4, 0.6, 1]]
within:             # each column is a change from the first visit
  - [-1, -1]
  - [1, 0]
  - [0, 1]
n_tests: 50
non_null: 10
