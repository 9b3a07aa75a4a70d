"""p-median and fixed-cost with `--cover` or a tight longest distance, and p-center's ties.

The Lagrangian solver stalls there, because few sets of sites keep the rule. This one keeps only
the sites in a linear programme (`master`), and learns what groups of customers pay and miss from
Benders cuts (`cuts`). It branches on the sites (`branch_and_cut`). Plans come from its dives, and
from swaps that put a price on missed demand (`search_state`).
"""
