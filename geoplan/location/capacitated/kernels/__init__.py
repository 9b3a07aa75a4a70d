"""The inner loops of the search with capacities.

They are plain loops on purpose: numba takes seconds to compile a sort or a slice assignment.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from geoplan.solver.compiled import Kernels

KERNELS = Kernels()

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]
# Unsigned, so that compiled loops need not test for negative indices.
Customers = NDArray[np.uint32]
States = NDArray[np.int8]
# A count that starts as a plain 0 would have numba compile the function that gets it twice.
Count = Any

SHUT, FREE, OPEN = -1, 0, 1
