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

!macro Refuse REASON
  MessageBox MB_OK|MB_ICONSTOP "${REASON}" /SD IDOK
  Abort
!macroend

; Windows lets nobody write to a program or library that is running.
!macro RefuseIfRunning FOLDER PATTERN
  FindFirst $0 $1 "${FOLDER}\${PATTERN}"
  ${DoWhile} $1 != ""
    SetFileAttributes "${FOLDER}\$1" NORMAL
    ClearErrors
    FileOpen $2 "${FOLDER}\$1" a
    ${If} ${Errors}
      !insertmacro Refuse "Please close Depotwise, then try again."
    ${EndIf}
    FileClose $2
    FindNext $0 $1
  ${Loop}
  FindClose $0
!macroend

; Removes only what an installer put there. Scenarios saved in this folder stay.
; An antivirus may have taken any one file, so no single file decides what is here.
!macro RemoveProgram
  !insertmacro RefuseIfRunning "$INSTDIR" "Depotwise.exe"
  !insertmacro RefuseIfRunning "$INSTDIR" "depotwise-cli.exe"
  !insertmacro RefuseIfRunning "$INSTDIR" "depotwise.com"
  !insertmacro RefuseIfRunning "$INSTDIR\_internal" "python*.dll"
  RMDir /r "$INSTDIR\_internal"
  Delete "$INSTDIR\Depotwise.exe"
  Delete "$INSTDIR\depotwise-cli.exe"
  Delete "$INSTDIR\depotwise.com"
!macroend

; Other programs have an _internal folder too, and theirs must not be removed.
!macro RefuseAnotherProgramsFolder
  ReadRegStr $0 HKCU "${UNINSTALL_KEY}" "InstallLocation"
  ${If} ${FileExists} "$INSTDIR\_internal\*.*"
  ${AndIf} $0 != $INSTDIR
  ${AndIfNot} ${FileExists} "$INSTDIR\Depotwise.exe"
  ${AndIfNot} ${FileExists} "$INSTDIR\_internal\resources\outlines.npz"
    !insertmacro Refuse "$INSTDIR holds another program. Please choose another folder."
  ${EndIf}
!macroend

!macro RefreshFileIcons
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

Section
  !insertmacro RefuseAnotherProgramsFolder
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
