"""The general supply network: any echelons, products, recipes, periods and scenarios."""
