"""The desktop window. It calls the library and holds no mathematics.

Only `geoplan_gui.launch.main` is public. Every other name may change in any release.
"""
