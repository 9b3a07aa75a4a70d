; The installer for one user. The build defines VERSION, BUNDLE, ICON, SIZE_KB and OUTPUT.
Target amd64-unicode
!include FileFunc.nsh
!include LogicLib.nsh
!include MUI2.nsh
!include Sections.nsh

!define ENTRY "Software\Microsoft\Windows\CurrentVersion\Uninstall\geoplan"
Name "geoplan ${VERSION}"
OutFile "${OUTPUT}"
BrandingText " "
RequestExecutionLevel user
ManifestDPIAware true
InstallDir "$LOCALAPPDATA\Programs\geoplan"
InstallDirRegKey HKCU "${ENTRY}" InstallLocation

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_COMPONENTSPAGE_NODESC
!define MUI_COMPONENTSPAGE_TEXT_TOP "geoplan is installed for you alone, and needs no administrator."
!define MUI_FINISHPAGE_RUN "$INSTDIR\geoplan-window.exe"
!define MUI_UNCONFIRMPAGE_TEXT_TOP "geoplan, its settings and its caches will be removed. Your studies stay."
!insertmacro MUI_PAGE_COMPONENTS
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; Windows lets nobody write to a DLL that a program has loaded.
!macro WaitUntilClosed
    ${DoWhile} ${FileExists} "$INSTDIR\runtime\${PYTHON_DLL}"
        ClearErrors
        FileOpen $0 "$INSTDIR\runtime\${PYTHON_DLL}" a
        ${IfNot} ${Errors}
            FileClose $0
            ${Break}
        ${EndIf}
        ${IfNot} ${Cmd} `MessageBox MB_RETRYCANCEL "geoplan is running. Close it, then press Retry." /SD IDCANCEL IDRETRY`
            SetErrorLevel 2
            Quit
        ${EndIf}
    ${Loop}
!macroend

!macro ChangePath action
    nsExec::ExecToLog '"$INSTDIR\runtime\python.exe" -m geoplan_bundle.user_path ${action} "$INSTDIR\bin"'
    Pop $0
    SendMessage ${HWND_BROADCAST} ${WM_SETTINGCHANGE} 0 "STR:Environment" /TIMEOUT=2000
!macroend

Section "geoplan, with an entry in the Start menu"
    SectionIn RO
    ${If} ${FileExists} "$INSTDIR\runtime\*"
    ${AndIfNot} ${FileExists} "$INSTDIR\uninstall.exe"
        MessageBox MB_OK "$INSTDIR holds a folder $\"runtime$\" that this installer did not make. Move it, or install elsewhere." /SD IDOK
        SetErrorLevel 2
        Quit
    ${EndIf}
    !insertmacro WaitUntilClosed
    SetOutPath "$INSTDIR"
    ; This comes first, so that an installation that was cut short can be repeated or removed.
    WriteUninstaller "$INSTDIR\uninstall.exe"
    ; No module of an earlier version may stay.
    RMDir /r "$INSTDIR\runtime"
    File /r "${BUNDLE}/*"

    ; The shortcut starts in this folder, and so does the first file dialog.
    SetOutPath "$DOCUMENTS"
    CreateShortcut "$SMPROGRAMS\geoplan.lnk" "$INSTDIR\geoplan-window.exe" "" "$INSTDIR\geoplan-window.exe" 0
    WriteRegStr HKCU "${ENTRY}" DisplayName geoplan
    WriteRegStr HKCU "${ENTRY}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${ENTRY}" DisplayIcon "$INSTDIR\geoplan-window.exe"
    WriteRegStr HKCU "${ENTRY}" InstallLocation "$INSTDIR"
    WriteRegStr HKCU "${ENTRY}" UninstallString '"$INSTDIR\uninstall.exe"'
    WriteRegStr HKCU "${ENTRY}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
    WriteRegDWORD HKCU "${ENTRY}" EstimatedSize ${SIZE_KB}
    WriteRegDWORD HKCU "${ENTRY}" NoModify 1
    WriteRegDWORD HKCU "${ENTRY}" NoRepair 1
SectionEnd

Section /o "Put the geoplan command on my PATH" ON_PATH
SectionEnd

Section
    ${If} ${SectionIsSelected} ${ON_PATH}
        !insertmacro ChangePath add
        WriteRegDWORD HKCU "${ENTRY}" OnPath 1
    ${Else}
        !insertmacro ChangePath remove
        WriteRegDWORD HKCU "${ENTRY}" OnPath 0
    ${EndIf}
SectionEnd

; The command goes on the PATH with /PATH, or if the version before this one put it there.
Function .onInit
    ReadRegDWORD $1 HKCU "${ENTRY}" OnPath
    ${GetParameters} $0
    ClearErrors
    ${GetOptions} $0 /PATH $0
    ${IfNot} ${Errors}
    ${OrIf} $1 = 1
        !insertmacro SelectSection ${ON_PATH}
    ${EndIf}
FunctionEnd

; Everything is removed by name, so a study that was saved beside the program stays.
Section Uninstall
    !insertmacro WaitUntilClosed
    !insertmacro ChangePath remove
    RMDir /r "$INSTDIR\runtime"
    Delete "$INSTDIR\bin\geoplan.exe"
    RMDir "$INSTDIR\bin"
    Delete "$INSTDIR\geoplan-window.exe"
    Delete "$INSTDIR\LICENCES.txt"
    Delete "$INSTDIR\uninstall.exe"
    RMDir "$INSTDIR"
    Delete "$SMPROGRAMS\geoplan.lnk"
    DeleteRegKey HKCU "${ENTRY}"

    RMDir /r "$LOCALAPPDATA\geoplan\Cache"
    Delete "$LOCALAPPDATA\geoplan\window.ini"
    Delete "$LOCALAPPDATA\geoplan\faults.log"
    ; Unsaved work that awaits recovery is the user's, so this goes only if it is empty.
    RMDir "$LOCALAPPDATA\geoplan\recovery"
    RMDir "$LOCALAPPDATA\geoplan"
SectionEnd
