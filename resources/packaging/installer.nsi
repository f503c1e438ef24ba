; A per-user installer, so it needs no administrator rights.
; release.py defines VERSION, BUNDLE and OUTPUT.
Unicode true
RequestExecutionLevel user
ManifestDPIAware true
SetCompressor /SOLID lzma
SetCompressorDictSize 64

!include MUI2.nsh
!include LogicLib.nsh

!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Depotwise"
!define FILE_TYPE "Depotwise.Scenario"

Name "Depotwise"
OutFile "${OUTPUT}"
InstallDir "$LOCALAPPDATA\Programs\Depotwise"
InstallDirRegKey HKCU "${UNINSTALL_KEY}" "InstallLocation"
BrandingText "Depotwise ${VERSION}"

VIProductVersion "${VERSION}.0"
VIAddVersionKey "ProductName" "Depotwise"
VIAddVersionKey "FileDescription" "Depotwise installer"
VIAddVersionKey "FileVersion" "${VERSION}"
VIAddVersionKey "LegalCopyright" "The Depotwise authors"

!define MUI_ICON "depotwise.ico"
!define MUI_UNICON "depotwise.ico"
!define MUI_FINISHPAGE_RUN "$INSTDIR\Depotwise.exe"
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE "English"

; Removes only what an installer put there. Scenarios saved in this folder stay.
!macro RemoveProgram
  ${If} ${FileExists} "$INSTDIR\Depotwise.exe"
    ClearErrors
    Delete "$INSTDIR\Depotwise.exe"
    ${If} ${Errors}
      MessageBox MB_OK|MB_ICONSTOP "Please close Depotwise, then try again." /SD IDOK
      Abort
    ${EndIf}
    Delete "$INSTDIR\depotwise-cli.exe"
    RMDir /r "$INSTDIR\_internal"
  ${EndIf}
!macroend

!macro RefreshFileIcons
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

Section
  !insertmacro RemoveProgram
  SetOutPath "$INSTDIR"
  File /r "${BUNDLE}\*"
  WriteUninstaller "$INSTDIR\Uninstall.exe"
  CreateShortcut "$SMPROGRAMS\Depotwise.lnk" "$INSTDIR\Depotwise.exe"

  WriteRegStr HKCU "Software\Classes\.depotwise" "" "${FILE_TYPE}"
  WriteRegStr HKCU "Software\Classes\${FILE_TYPE}" "" "Depotwise scenario"
  WriteRegStr HKCU "Software\Classes\${FILE_TYPE}\DefaultIcon" "" "$INSTDIR\Depotwise.exe,0"
  WriteRegStr HKCU "Software\Classes\${FILE_TYPE}\shell\open\command" "" '"$INSTDIR\Depotwise.exe" "%1"'
  !insertmacro RefreshFileIcons

  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayName" "Depotwise"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayVersion" "${VERSION}"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayIcon" "$INSTDIR\Depotwise.exe"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "Publisher" "Depotwise"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "InstallLocation" "$INSTDIR"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "UninstallString" '"$INSTDIR\Uninstall.exe"'
  WriteRegStr HKCU "${UNINSTALL_KEY}" "QuietUninstallString" '"$INSTDIR\Uninstall.exe" /S'
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" "NoModify" 1
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" "NoRepair" 1
SectionEnd

Section "Uninstall"
  !insertmacro RemoveProgram
  Delete "$INSTDIR\Uninstall.exe"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\Depotwise.lnk"
  ReadRegStr $0 HKCU "Software\Classes\.depotwise" ""
  ${If} $0 == "${FILE_TYPE}"
    DeleteRegKey HKCU "Software\Classes\.depotwise"
  ${EndIf}
  DeleteRegKey HKCU "Software\Classes\${FILE_TYPE}"
  DeleteRegKey HKCU "${UNINSTALL_KEY}"
  !insertmacro RefreshFileIcons
SectionEnd
