"""The facility location models, a file for each. `by_name` lists them."""
