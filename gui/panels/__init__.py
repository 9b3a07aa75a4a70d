"""The window's views. Each shows the session and turns clicks into edits."""
