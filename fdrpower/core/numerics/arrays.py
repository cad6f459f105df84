"""Names for the array types, and the slack with which ratios are compared."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Counts = NDArray[np.int64]
Complexes = NDArray[np.complex128]
Mask = NDArray[np.bool_]

# Shares are compared with ratios of whole numbers: 8/10 is at least 0.8, and 1/10 is not above 0.1.
SLACK = 1e-13
