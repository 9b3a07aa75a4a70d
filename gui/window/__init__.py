"""The main window: its menus and layout, and what joins the map to the study."""
