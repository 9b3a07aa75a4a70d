"""Fails if a program in the folder needs a DLL that neither the folder nor Windows 10 has.

Running it would not show that, because Wine has stand-ins for DLLs that Windows lacks.
"""

import re
import subprocess
import sys
from pathlib import Path

IN_WINDOWS = re.compile(
    r"(api-ms-win-.*|advapi32|authz|bcrypt|bcryptprimitives|cabinet|comctl32|comdlg32|crypt32|d2d1"
    r"|d3d9|d3d11|d3d12|dbghelp|dnsapi|dwmapi|dwrite|dxgi|gdi32|imagehlp|imm32|iphlpapi|kernel32|mpr"
    r"|msi|msvcrt|ncrypt|netapi32|ntdll|ole32|oleaut32|propsys|psapi|rpcrt4|secur32|setupapi|shell32"
    r"|shlwapi|uiautomationcore|user32|userenv|uxtheme|version|winhttp|winmm|wldap32|ws2_32"
    r"|wsock32|wtsapi32)\.dll"
)


def needed_by(file: Path) -> list[str]:
    command = ["x86_64-w64-mingw32-objdump", "-p", file]
    headers = subprocess.run(command, capture_output=True, check=True).stdout
    return re.findall(r"DLL Name: (\S+)", headers.decode(errors="replace"))


def missing_from(folder: Path) -> list[str]:
    files = [file for file in folder.rglob("*") if file.suffix.lower() in (".dll", ".pyd", ".exe")]
    present = {file.name.lower() for file in files}
    return [
        f"{file.relative_to(folder)} needs {name}"
        for file in files
        for name in map(str.lower, needed_by(file))
        if name not in present and not IN_WINDOWS.fullmatch(name)
    ]


if __name__ == "__main__":
    sys.exit("\n".join(missing_from(Path(sys.argv[1]))) or 0)
