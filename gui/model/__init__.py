"""The open study and every change to it. Nothing here imports Qt."""
