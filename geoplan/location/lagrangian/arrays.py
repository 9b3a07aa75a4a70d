"""The array types that the solver passes round, and the states of a site."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Rows = NDArray[np.int64]
Mask = NDArray[np.bool_]
# Unsigned, so that compiled loops need not test for negative indices.
Indices = NDArray[np.uint32]
States = NDArray[np.int8]

SHUT, FREE, OPEN = -1, 0, 1
