"""What Linux must supply besides Python. It is installed if that needs no password, and otherwise named."""

from __future__ import annotations  # as in start.py

import importlib.util
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

# library: its package for apt-get, and for dnf
LIBRARIES = {
    "libEGL.so.1": ("libegl1", "libglvnd-egl"),
    "libGL.so.1": ("libgl1", "libglvnd-glx"),
    "libX11.so.6": ("libx11-6", "libX11"),
    "libX11-xcb.so.1": ("libx11-xcb1", "libX11-xcb"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig"),
    "libfreetype.so.6": ("libfreetype6", "freetype"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2"),
    "libgthread-2.0.so.0": ("libglib2.0-0", "glib2"),
    "libxcb.so.1": ("libxcb1", "libxcb"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb"),
    "libxcb-render.so.0": ("libxcb-render0", "libxcb"),
    "libxcb-render-util.so.0": ("libxcb-render-util0", "xcb-util-renderutil"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb"),
    "libxcb-shm.so.0": ("libxcb-shm0", "libxcb"),
    "libxcb-sync.so.1": ("libxcb-sync1", "libxcb"),
    "libxcb-util.so.1": ("libxcb-util1", "xcb-util"),
    "libxcb-xfixes.so.0": ("libxcb-xfixes0", "libxcb"),
    "libxcb-xkb.so.1": ("libxcb-xkb1", "libxcb"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11"),
    "libzstd.so.1": ("libzstd1", "libzstd"),
}
MANAGERS = ("apt-get", "dnf")


def provide_for_venv() -> None:
    """Debian and Ubuntu ship Python without the part that makes an environment."""
    if importlib.util.find_spec("ensurepip") is None:
        provide({"ensurepip": (f"python3.{sys.version_info.minor}-venv", "python3-pip")})


def provide_for_bundle() -> None:
    if sys.platform == "linux" and not shutil.which("objdump"):
        provide({"objdump": ("binutils", "binutils")})


def provide_for_qt(venv: Path, *, window: bool) -> None:
    """Qt's own message names the wrong library, so the loader is asked instead."""
    if sys.platform != "linux" or not shutil.which("ldd"):
        return
    names = ["lib/libQt6Widgets.so.6", f"plugins/platforms/libq{'xcb' if window else 'offscreen'}.so"]
    files = [str(path) for name in names for path in venv.glob(f"lib/*/site-packages/PySide6/Qt/{name}")]
    listed = subprocess.run(["ldd", *files], capture_output=True, env={**os.environ, "LC_ALL": "C"}).stdout
    missing = re.findall(r"(\S+) => not found", listed.decode(errors="replace"))
    if missing:
        provide({library: LIBRARIES.get(library) for library in missing})


def provide(needs: dict[str, tuple[str, str] | None]) -> None:
    """`needs` gives each missing thing's packages, in the order of MANAGERS. Ends the program if they cannot be had."""
    manager = next((name for name in MANAGERS if shutil.which(name)), None)
    if manager is None or not all(needs.values()):
        sys.exit(f"Install the system packages that hold these, and run this again:\n    {' '.join(sorted(needs))}")
    packages = sorted({names[MANAGERS.index(manager)] for names in needs.values()})
    prefix = as_administrator()
    if prefix is not None:
        print(f"Installing system packages: {' '.join(packages)}", flush=True)
        if manager == "apt-get":
            subprocess.call([*prefix, manager, "update", "-qq"])
        quietly = ["env", "DEBIAN_FRONTEND=noninteractive", manager, "install", "-y", "-q"]
        if subprocess.call([*prefix, *quietly, *packages]) == 0:
            return
    sys.exit(
        "Some system packages are missing. Have an administrator run this, and then start again:\n"
        f"    sudo {manager} install {' '.join(packages)}"
    )


def as_administrator() -> list[str] | None:
    """The words that run a command as the administrator without a password; None if there are none."""
    if os.geteuid() == 0:
        return []
    may = shutil.which("sudo") and subprocess.run(["sudo", "-n", "true"], capture_output=True).returncode == 0
    return ["sudo", "-n"] if may else None
