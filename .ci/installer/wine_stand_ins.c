/* Two parts of Windows 10 that Wine 8 lacks. They go into Wine's prefixes, and are not shipped. */
#include <windows.h>
#include <ntsecapi.h>

/* bcryptprimitives.dll, from which Rust's libraries take random bytes. */
__declspec(dllexport) BOOL WINAPI ProcessPrng(BYTE *bytes, SIZE_T count) {
    return RtlGenRandom(bytes, (ULONG)count);
}

/* The class UISettings, which Qt asks for the desktop's colours. Its factory and its one instance
   each have the six methods of every WinRT object, and then the one that Qt calls. */
static HRESULT WINAPI query(void *self, const void *kind, void **found) { *found = self; return S_OK; }
static ULONG WINAPI count(void *self) { return 1; }
static HRESULT WINAPI absent(void) { return E_NOTIMPL; }

static HRESULT WINAPI colour(void *self, int which, BYTE *argb) {
    static const BYTE white[] = {255, 255, 255, 255}, black[] = {255, 0, 0, 0}, blue[] = {255, 0, 120, 215};
    memcpy(argb, which == 0 ? white : which == 1 ? black : blue, 4);
    return S_OK;
}
static void *settings_methods[] = {query, count, count, absent, absent, absent, colour, absent, absent};
static void *settings = settings_methods;

static HRESULT WINAPI activate(void *self, void **made) { *made = &settings; return S_OK; }
static void *factory_methods[] = {query, count, count, absent, absent, absent, activate};
static void *factory = factory_methods;

__declspec(dllexport) HRESULT WINAPI DllGetActivationFactory(void *name, void **found) {
    *found = &factory;
    return S_OK;
}
