"""Opening, saving, exporting and recovering a study."""
