# A rare disease: cases are scarce, so each is matched by three controls. n counts the cases.
#   fdrpower samplesize --config configs/unequal-groups.yaml
effect_size: 0.6
ratio: 3
n_tests: 1500
r1: 0.05
