"""Names as the window writes them."""


def words(name: str) -> str:
    """A table's name or a keyword, as a label."""
    text = name.replace("_", " ")
    return text[:1].upper() + text[1:]
