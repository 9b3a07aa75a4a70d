"""The inner loops of the covering searches."""

import numpy as np
from numpy.typing import NDArray

from geoplan.solver.compiled import Kernels

KERNELS = Kernels()

# Each row's sites, one row after another; or each site's rows. Unsigned indices run faster.
LISTS = "u4[::1], u4[::1]"
Unsigned = NDArray[np.uint32]

# Park and Miller's generator, which stays within 64 bits in plain Python too.
MULTIPLIER, MODULUS = 48_271, 2**31 - 1
