"""`routes`: really different road routes between two places, ranked."""
