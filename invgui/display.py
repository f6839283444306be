"""Makes sure that there is a screen before Qt looks for one, since Qt aborts where there is not."""

from __future__ import annotations

import ctypes
import os
import sys

from engine.model.errors import InputError


def find_display(*, or_draw_unseen: bool) -> None:
    if sys.platform != "linux" or os.environ.get("QT_QPA_PLATFORM"):
        return
    if os.environ.get("WAYLAND_DISPLAY") or (os.environ.get("DISPLAY") and _x_server_answers()):
        return
    if not or_draw_unseen:
        raise InputError(
            "there is no display to open the window on. The commands need none: see dynorder --help"
        )
    os.environ["QT_QPA_PLATFORM"] = "offscreen"


def _x_server_answers() -> bool:
    """DISPLAY outlives its server, after a remote session for one."""
    try:
        xcb = ctypes.CDLL("libxcb.so.1")
    except OSError:
        return False
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    # A good connection is left open: a server with no other client restarts when its last leaves.
    return not xcb.xcb_connection_has_error(connection)
