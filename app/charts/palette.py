"""The colours of the window and of the charts, light and dark."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Palette:
    """Colours are #rrggbb. Every text colour has a contrast of 4.5 or more on `window` and on `base`."""

    window: str  # behind pages
    base: str  # behind tables, fields and charts
    alternate: str  # every other row
    text: str
    muted: str  # hints and notes
    border: str
    grid: str
    accent: str  # selection, links and the main button
    on_accent: str  # text on the accent
    good: str
    warning: str
    error: str
    info_fill: str  # the fills go behind `text`, in a banner or a cell
    good_fill: str
    warning_fill: str
    error_fill: str
    series: tuple[str, ...]  # after Okabe and Ito, whose hues stay apart under colour-blindness


LIGHT = Palette(
    window="#f3f5f7",
    base="#ffffff",
    alternate="#f6f8fa",
    text="#1b2229",
    muted="#58636e",
    border="#c5ccd4",
    grid="#e3e7eb",
    accent="#0b64a0",
    on_accent="#ffffff",
    good="#116b47",
    warning="#8a5300",
    error="#b3261e",
    info_fill="#e4f0f9",
    good_fill="#e1f4ea",
    warning_fill="#fff3d6",
    error_fill="#fde7e5",
    series=("#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9", "#4d4d4d", "#8c7a00"),
)

DARK = Palette(
    window="#20252b",
    base="#171b20",
    alternate="#1e2329",
    text="#e6eaee",
    muted="#a3adb8",
    border="#48525d",
    grid="#313941",
    accent="#6cb8ee",
    on_accent="#0d1a24",
    good="#6fd3a5",
    warning="#f0c062",
    error="#ff9b92",
    info_fill="#1c3447",
    good_fill="#173a2b",
    warning_fill="#433513",
    error_fill="#4b211e",
    series=("#56b4e9", "#e69f00", "#2fc49b", "#f47d3a", "#dc94bc", "#f0e442", "#c4c9ce", "#4f8fe0"),
)


def palette(dark: bool = False) -> Palette:
    return DARK if dark else LIGHT
