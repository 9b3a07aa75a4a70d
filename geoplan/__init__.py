"""Where should our warehouses, collection points and routes be?"""

__version__ = "0.1.0"
