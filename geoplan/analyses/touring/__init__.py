"""What the analyses `tours` and `select-routes` share."""
