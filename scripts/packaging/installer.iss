; The Windows installer. scripts/package.py compiles it with Inno Setup 6.3 or later, and defines
; Version, Source (the folder to install) and Root (the checkout).

[Setup]
; A new version replaces an old one only if this stays as it is.
AppId=Dynorder
AppName=Dynorder
AppVersion={#Version}
DefaultDirName={autopf}\Dynorder
DisableProgramGroupPage=yes
; Few managers are administrators of their own machine.
PrivilegesRequired=lowest
PrivilegesRequiredOverridesAllowed=dialog
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
MinVersion=10.0.17763
SetupIconFile={#Root}\resources\icon.ico
UninstallDisplayIcon={app}\dynorder.exe
SolidCompression=yes
WizardStyle=modern

[Tasks]
Name: "desktopicon"; Description: "{cm:CreateDesktopIcon}"; Flags: unchecked

[InstallDelete]
; Libraries left by an older version could be loaded in place of the new ones.
Type: filesandordirs; Name: "{app}\_internal"

[Files]
Source: "{#Source}\*"; DestDir: "{app}"; Flags: ignoreversion recursesubdirs

[Icons]
Name: "{autoprograms}\Dynorder"; Filename: "{app}\dynorder.exe"; WorkingDir: "{autodocs}"
Name: "{autodesktop}\Dynorder"; Filename: "{app}\dynorder.exe"; WorkingDir: "{autodocs}"; Tasks: desktopicon

[Run]
Filename: "{app}\dynorder.exe"; Description: "{cm:LaunchProgram,Dynorder}"; Flags: nowait postinstall skipifsilent
