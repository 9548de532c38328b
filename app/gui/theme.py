"""The look of the window: the bundled font, and the palette that the charts use too.

A widget picks a style by its `role` property (see `set_role`), so that it follows a change of theme.
"""

from functools import cache

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication, QToolTip, QWidget

from app.charts.palette import Palette, palette
from app.common.i18n import N_
from resources import FONT

THEMES = {"system": N_("As the system"), "light": N_("Light"), "dark": N_("Dark")}
FONT_POINTS = 10

_STYLES = """
QLabel[role="title"] {{ font-size: 14pt; font-weight: bold; }}
QLabel[role="headline"] {{ font-size: 13pt; }}
QLabel[role="heading"] {{ font-size: 10.5pt; font-weight: bold; }}
QLabel[role="muted"] {{ color: {c.muted}; }}
QLabel[role="good"] {{ color: {c.good}; }}
QLabel[role="warning"] {{ color: {c.warning}; }}
QLabel[role="error"] {{ color: {c.error}; }}
QFrame[role="card"] {{ background: {c.base}; border: 1px solid {c.grid}; border-radius: 6px; }}
QFrame[role="notice-info"] {{ background: {c.info_fill}; border-radius: 4px; }}
QFrame[role="notice-good"] {{ background: {c.good_fill}; border-radius: 4px; }}
QFrame[role="notice-warning"] {{ background: {c.warning_fill}; border-radius: 4px; }}
QFrame[role="notice-error"] {{ background: {c.error_fill}; border-radius: 4px; }}
QPushButton[role="primary"] {{
    background: {c.accent}; color: {c.on_accent}; border: 2px solid {c.accent}; border-radius: 4px; padding: 2px 14px;
}}
QPushButton[role="primary"]:hover, QPushButton[role="primary"]:focus {{ border-color: {c.text}; }}
QPushButton[role="primary"]:disabled {{ background: {c.grid}; color: {c.muted}; border-color: {c.grid}; }}
QPushButton[role="tile"] {{ background: {c.base}; border: 1px solid {c.border}; border-radius: 6px; }}
QPushButton[role="tile"]:hover, QPushButton[role="tile"]:focus {{
    background: {c.info_fill}; border-color: {c.accent};
}}
QListWidget[role="navigation"] {{
    background: {c.base}; border: none; border-right: 1px solid {c.grid}; padding: 8px 6px; outline: none;
}}
QListWidget[role="navigation"]::item {{ padding: 8px 6px; border: 1px solid transparent; border-radius: 5px; }}
QListWidget[role="navigation"]::item:hover {{ background: {c.window}; }}
QListWidget[role="navigation"]::item:selected {{ background: {c.info_fill}; color: {c.text}; }}
QListWidget[role="navigation"]::item:focus {{ border-color: {c.accent}; }}
QStatusBar {{ border-top: 1px solid {c.grid}; }}
QStatusBar::item {{ border: none; }}
QToolBar[role="main"] {{ border: none; border-bottom: 1px solid {c.grid}; padding: 1px 6px; spacing: 2px; }}
"""
# Fusion draws outlines darker than the window, where they cannot be seen on a dark ground.
_DARK_OUTLINES = """
QLineEdit {{ border: 1px solid {c.border}; border-radius: 2px; padding: 1px; }}
QLineEdit:focus {{ border-color: {c.accent}; }}
QCheckBox::indicator:unchecked, QListView::indicator:unchecked {{
    width: 12px; height: 12px; border: 1px solid {c.muted};
}}
QRadioButton::indicator {{ width: 12px; height: 12px; border: 1px solid {c.muted}; border-radius: 7px; }}
QRadioButton::indicator:checked {{ width: 6px; height: 6px; border: 4px solid {c.accent}; }}
"""


def is_dark(widget: QWidget | None = None) -> bool:
    shades = widget.palette() if widget else QGuiApplication.palette()
    return shades.color(QPalette.ColorRole.Window).lightness() < 128


def colors() -> Palette:
    """The colours now in use. Ask when painting, since the theme can change."""
    return palette(is_dark())


def set_role(widget: QWidget, role: str) -> None:
    """Labels: title, headline, heading, muted, good, warning, error. Buttons: primary. Frames: card."""
    widget.setProperty("role", role)
    widget.style().unpolish(widget)
    widget.style().polish(widget)


def apply_theme(theme: str = "system") -> None:
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    hints = application.styleHints()
    hints.setColorScheme(
        {"light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}.get(theme, Qt.ColorScheme.Unknown)
    )
    chosen = palette(theme == "dark" or (theme != "light" and hints.colorScheme() == Qt.ColorScheme.Dark))
    if not application.styleSheet():
        application.setStyle("Fusion")
    application.setPalette(_qt_palette(chosen))
    styles = _STYLES + _DARK_OUTLINES if is_dark() else _STYLES
    application.setStyleSheet(styles.format(c=chosen))
    # Last, because a new style brings back the fonts that Windows has for tables, menus and message boxes.
    application.setFont(_font())
    QToolTip.setFont(_font())


@cache
def _font() -> QFont:
    families = QFontDatabase.applicationFontFamilies(QFontDatabase.addApplicationFont(str(FONT)))
    font = QFont(families[0]) if families else QApplication.font()
    font.setPointSize(FONT_POINTS)
    return font


def _qt_palette(chosen: Palette) -> QPalette:
    role = QPalette.ColorRole
    made = QPalette(QColor(chosen.window), QColor(chosen.window))
    texts = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)
    for roles, color in (
        (texts, chosen.text),
        ((role.Base, role.ToolTipBase), chosen.base),
        ((role.AlternateBase,), chosen.alternate),
        ((role.PlaceholderText,), chosen.muted),
        ((role.Mid,), chosen.border),
        ((role.Highlight, role.Accent, role.Link, role.LinkVisited), chosen.accent),
        ((role.HighlightedText,), chosen.on_accent),
    ):
        for each in roles:
            made.setColor(each, QColor(color))
    faded = QColor(chosen.muted)
    faded.setAlphaF(0.65)
    for each in texts:
        made.setColor(QPalette.ColorGroup.Disabled, each, faded)
    made.setColor(QPalette.ColorGroup.Disabled, role.Base, QColor(chosen.window))
    return made
