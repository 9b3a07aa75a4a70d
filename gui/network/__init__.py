"""The groups and lanes of a supply network: their diagram, their forms and their flows."""
