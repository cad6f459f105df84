# Feser et al. (2009), section 5.1: does hormone therapy affect the detection of cancer by
# digital mammography? Three trials of different sizes each give a 2x2 table.
# The paper reports an average power of 0.67.
#   fdrpower power --config configs/feser-mammography.yaml
design: chi2
null_cells: [0.18, 0.15, 0.37, 0.30]
alt_cells: [0.10, 0.23, 0.45, 0.22]
hypotheses:
  - n: 42
  - n: 31
  - n: 335
