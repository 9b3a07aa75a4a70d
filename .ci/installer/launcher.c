/* Runs the bundled Python inside this process, so that the taskbar shows geoplan and not Python.
   With WINDOW defined it is geoplan-window.exe; without, it is bin\geoplan.exe. */
#include <stdio.h>
#include <stdlib.h>
#include <wchar.h>
#include <windows.h>

#ifdef WINDOW
#define RUNTIME L"runtime"
#define CODE L"import geoplan_bundle; geoplan_bundle.window()"
#else
#define RUNTIME L"..\\runtime"
#define CODE L"import geoplan_bundle; geoplan_bundle.command()"
#endif
#define LONGEST 32768

static int fail(void) {
    const wchar_t *text = L"geoplan cannot load its folder \"runtime\". Install geoplan again, "
                          L"or extract the whole zip file before you start it.";
#ifdef WINDOW
    MessageBoxW(NULL, text, L"geoplan", MB_ICONERROR);
#else
    fwprintf(stderr, L"%ls\n", text);
#endif
    return 2;
}

/* With no console there are no standard streams, and a child that prints would fail. */
static void supply_stream(DWORD which) {
    if (GetFileType(GetStdHandle(which)) == FILE_TYPE_UNKNOWN)
        SetStdHandle(which, CreateFileW(L"NUL", GENERIC_READ | GENERIC_WRITE,
                                        FILE_SHARE_READ | FILE_SHARE_WRITE, NULL, OPEN_EXISTING, 0, NULL));
}

int wmain(int count, wchar_t **given) {
    static wchar_t path[LONGEST], folder[LONGEST];
    if (!GetModuleFileNameW(NULL, path, LONGEST - 64)) return fail();
    wcscpy(wcsrchr(path, L'\\') + 1, RUNTIME);
    if (!GetFullPathNameW(path, LONGEST - 32, folder, NULL)) return fail();
    supply_stream(STD_INPUT_HANDLE);
    supply_stream(STD_OUTPUT_HANDLE);
    supply_stream(STD_ERROR_HANDLE);

    /* python.exe finds the runtime DLLs beside itself, and this program has to be told. */
    SetDllDirectoryW(folder);
    AddDllDirectory(folder);
    HMODULE python = LoadLibraryW(wcscat(folder, L"\\" PYTHON_DLL));
    int (*run)(int, wchar_t **) = python ? (void *)GetProcAddress(python, "Py_Main") : NULL;
    wchar_t **arguments = calloc(count + 3, sizeof *arguments);
    if (!run || !arguments) return fail();
    arguments[0] = given[0];
    arguments[1] = L"-c";
    arguments[2] = CODE;
    for (int i = 1; i < count; i++) arguments[i + 2] = given[i];
    return run(count + 2, arguments);
}
