"""Stands in for PyInstaller's own hook, to collect only the Qt plugins that the program uses.

A plugin left out here takes its libraries with it: GTK, QML, the network, and the Virtual
Keyboard, which Qt offers under the GPL alone.
"""

from pathlib import Path

from PyInstaller.utils.hooks.qt import add_qt6_dependencies

PLUGINS = {
    # Screens, and none.
    *("qwindows", "qcocoa", "qxcb", "qwayland", "xdg-shell", "bradient", "qoffscreen"),
    # Accents and other scripts on a Linux keyboard, and the desktop's own file dialogs there.
    *("composeplatforminputcontextplugin", "ibusplatforminputcontextplugin", "qxdgdesktopportal"),
    *("qsvg", "qsvgicon"),
}

hiddenimports, found, datas = add_qt6_dependencies(__file__)
binaries = [
    (source, folder)
    for source, folder in found
    if "plugins" not in Path(folder).parts or Path(source).stem.removeprefix("lib") in PLUGINS
]
