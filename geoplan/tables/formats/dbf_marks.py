"""The code pages that the language byte of a .dbf file stands for."""

# Programs write the Western marks whatever the text is in, so those are left out.
_MARKS = {
    "cp737": (0x6A, 0x86),
    "cp852": (0x1F, 0x22, 0x23, 0x40, 0x64, 0x87),
    "cp857": (0x6B, 0x88),
    "cp860": (0x24,),
    "cp861": (0x67,),
    "cp863": (0x1C, 0x6C),
    "cp865": (0x08, 0x17, 0x66),
    "cp866": (0x26, 0x65),
    "cp874": (0x50, 0x7C),
    "cp932": (0x13, 0x7B),
    "gbk": (0x4D, 0x7A),
    "cp949": (0x4E, 0x79),
    "cp950": (0x4F, 0x78),
    "cp1250": (0xC8,),
    "cp1251": (0xC9,),
    "cp1253": (0xCB,),
    "cp1254": (0xCA,),
    "cp1255": (0x7D,),
    "cp1256": (0x7E,),
    "cp1257": (0xCC,),
}


def marked_encoding(mark: int, data: bytes) -> str | None:
    """The code page of this mark, if the data can be in it."""
    for encoding, marks in _MARKS.items():
        if mark in marks and "\ufffd" not in data.decode(encoding, "replace"):
            return encoding
    return None
