"""Plants, warehouses and regions: cost against the longest ride."""
