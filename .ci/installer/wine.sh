# What the build and the checks share. They run from the top of the repository.
work=${GEOPLAN_WINDOWS_WORK:-$PWD/build/windows}
python_version=3.12
export PATH=$work/linux/bin:$PATH
export LC_ALL=C.UTF-8 WINEDEBUG=-all UV_SYSTEM_CERTS=1
# Wine's own C runtime lacks functions that NumPy calls, so it gets the one that Windows has.
# Its C++ runtime is shut out, because Windows has none and the bundle must bring it.
export WINEDLLOVERRIDES="mscoree,mshtml,winemenubuilder.exe,winedbg.exe=;ucrtbase=n,b;msvcp140,msvcp140_1,msvcp140_2,vcruntime140_1,vcomp140=n"
# Without its volume manager Wine looks files up much faster.
WINEDLLOVERRIDES+=";mountmgr.sys="

# Makes a fresh Windows 10 in the folder, and uses it from then on.
new_prefix() {
    export WINEPREFIX=$1
    if [ -d "$1" ]; then wineserver -k || true; fi
    rm -rf "$1"
    wine winecfg -v win10 2>/dev/null
    wineserver -w
    local system=$1/drive_c/windows/system32
    cp "$work/conda/ucrtbase.dll" "$system"
    x86_64-w64-mingw32-gcc -shared .ci/installer/wine_stand_ins.c -o "$system/bcryptprimitives.dll"
    wine reg add 'HKLM\Software\Microsoft\WindowsRuntime\ActivatableClassId\Windows.UI.ViewManagement.UISettings' \
        /v DllPath /d 'C:\windows\system32\bcryptprimitives.dll' /f >/dev/null
    wineserver -w
}

install_wheels() {
    uv pip install -q --python-platform x86_64-pc-windows-msvc --python-version "$python_version" \
        --only-binary :all: --link-mode copy --target "$@"
}
