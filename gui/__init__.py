"""The desktop window. It calls the library and holds no mathematics."""
