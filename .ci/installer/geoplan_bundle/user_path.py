"""`add FOLDER` or `remove FOLDER` changes the user's PATH. NSIS would cut a long one short."""

import sys
import winreg


def change(action: str, folder: str) -> None:
    with winreg.CreateKey(winreg.HKEY_CURRENT_USER, "Environment") as key:
        try:
            before, kind = winreg.QueryValueEx(key, "Path")
        except FileNotFoundError:
            before, kind = "", winreg.REG_EXPAND_SZ
        parts = before.split(";") if before else []
        others = [part for part in parts if part.lower() != folder.lower()]
        after = ";".join([*others, folder] if action == "add" else others)
        if after:
            winreg.SetValueEx(key, "Path", 0, kind, after)
        elif before:
            winreg.DeleteValue(key, "Path")


if __name__ == "__main__":
    change(*sys.argv[1:])
