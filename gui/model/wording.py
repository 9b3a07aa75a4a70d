"""Names and counts as the window writes them."""


def words(name: str) -> str:
    """A table's name or a keyword, as a label."""
    text = name.replace("_", " ")
    return text[:1].upper() + text[1:]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
