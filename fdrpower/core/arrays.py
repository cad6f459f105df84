"""Names for the array types."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Counts = NDArray[np.int64]
Complexes = NDArray[np.complex128]
Mask = NDArray[np.bool_]
