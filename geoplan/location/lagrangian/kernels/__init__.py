"""The inner loops of the p-median and fixed-cost search."""

from geoplan.solver.compiled import Kernels

KERNELS = Kernels()

# Each customer's sites and costs, one customer after another; or each site's customers.
LISTS = "u4[::1], u4[::1], f8[::1]"
