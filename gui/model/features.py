"""What a selection is made of."""

# An input of the scenario, and the id of one of its rows.
Feature = tuple[str, str]
