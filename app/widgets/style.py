"""Dresses Qt's own widgets in a theme."""

import qtawesome
from PySide6.QtCore import QSettings, Qt
from PySide6.QtGui import QColor, QGuiApplication, QIcon, QPalette
from PySide6.QtWidgets import QApplication, QWidget

from .theme import DARK, LIGHT, Theme, mixed


def preferred_theme() -> Theme:
    """Return the theme that the user last chose, or else the one that matches the desktop."""
    is_desktop_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    return DARK if QSettings().value("window/dark", is_desktop_dark, bool) else LIGHT


def icon(name: str, theme: Theme) -> QIcon:
    """Return a Material Design icon in the theme's ink."""
    disabled = mixed(theme.paper, theme.ink, 0.3)
    return QIcon(qtawesome.icon(f"mdi6.{name}", color=mixed(theme.paper, theme.ink, 0.8), color_disabled=disabled))


def apply_theme(window: QWidget, theme: Theme) -> None:
    """Colour the application, and style a window."""
    chrome = mixed(theme.paper, theme.ink, 0.04)
    line = mixed(theme.paper, theme.ink, 0.14)
    outline = mixed(theme.paper, theme.ink, 0.3)  # Fusion's own is darker than the window, so a dark theme loses it
    role = QPalette.ColorRole
    palette = QPalette(QColor(chrome), QColor(chrome))
    colours = {
        theme.paper: (role.Base, role.ToolTipBase, role.HighlightedText),
        theme.ink: (role.Text, role.WindowText, role.ButtonText, role.ToolTipText),
        theme.accent: (role.Highlight, role.Accent, role.Link),
        theme.muted: (role.PlaceholderText,),
        chrome: (role.AlternateBase,),
    }
    for colour, roles in colours.items():
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in colours[theme.ink]:
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(theme.muted))
    QApplication.setPalette(palette)
    window.setStyleSheet(f"""
        QSplitter::handle {{ background: {line}; width: 1px; height: 1px; }}
        QToolBar {{ background: {chrome}; border: none; padding: 3px; spacing: 2px; }}
        QToolBar#main {{ border-bottom: 1px solid {line}; }}
        QToolBar#transport {{ border-top: 1px solid {line}; }}
        QToolBar#switches {{ spacing: 1px; padding: 3px 1px; }}
        QToolBar#switches QToolButton {{ border: none; border-radius: 4px; padding: 3px -2px; color: {theme.muted}; }}
        QToolBar#switches QToolButton:hover {{ background: {line}; }}
        QToolBar#switches QToolButton:checked {{
            background: {mixed(chrome, theme.accent, 0.14)}; color: {theme.accent};
        }}
        QToolButton#chooser {{ border: none; padding: 4px; font-size: 11px; color: {theme.accent}; }}
        QSlider::groove {{ background: {line}; height: 4px; border-radius: 2px; }}
        QSlider::sub-page {{ background: {theme.accent}; border-radius: 2px; }}
        QSlider::handle {{ background: {theme.accent}; width: 14px; margin: -5px 0; border-radius: 7px; }}
        QCheckBox::indicator:unchecked, QListView::indicator:unchecked {{
            background: {theme.paper}; border: 1px solid {theme.muted}; border-radius: 2px;
        }}
        QTreeView::item {{ padding: 2px 4px; }}
        QTreeView::item:selected {{ background: {theme.accent}; color: {theme.paper}; }}
        QHeaderView::section {{ background: {chrome}; color: {theme.muted}; border: none; padding: 2px 7px; }}
        QTabBar::tab {{ border: none; border-bottom: 2px solid {chrome}; padding: 6px 8px; color: {theme.muted}; }}
        QTabBar::tab:hover {{ color: {theme.ink}; }}
        QTabBar::tab:selected {{ border-bottom-color: {theme.accent}; color: {theme.accent}; }}
        QStatusBar {{ background: {chrome}; border-top: 1px solid {line}; }}
        QDialogButtonBox {{ dialogbuttonbox-buttons-have-icons: 0; }}
        QStatusBar::item {{ border: none; }}
        QLabel#heading {{ background: {theme.paper}; padding: 8px 10px; }}
        QLabel#notice {{ background: {mixed(theme.paper, theme.warning, 0.16)}; padding: 8px 10px; }}
        QLabel#assumed {{ background: {mixed(theme.paper, theme.accent, 0.1)}; padding: 6px 10px; }}
        QLabel#pace {{ color: {theme.warning}; }}
        QLabel#section {{ font-weight: bold; padding-top: 4px; }}
        QPushButton#link {{ border: none; text-align: right; font-size: 11px; color: {theme.accent}; }}
        QPushButton#link:disabled {{ color: {mixed(chrome, theme.ink, 0.3)}; }}
        QLineEdit, QPlainTextEdit {{ background: {theme.paper}; border: 1px solid {outline}; border-radius: 3px; }}
        QLineEdit {{ padding: 2px 0; }}
        QLineEdit:focus, QPlainTextEdit:focus {{ border-color: {theme.accent}; }}
        QComboBox QLineEdit, QSpinBox QLineEdit {{ border: none; padding: 0; }}
        QSlider#nudge::sub-page {{ background: {line}; }}
        QLabel#hint {{ color: {theme.muted}; }}
        QLabel#problem {{ color: {theme.error}; }}
    """)
