"""The few questions that interrupt the user. Call them as `dialogs.confirm(...)`, so that tests can answer."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QStandardPaths, Qt
from PySide6.QtWidgets import QFileDialog, QInputDialog, QMessageBox, QWidget

from app.common import preferences
from app.common.files import imported_warning
from app.common.i18n import _
from app.projects.project import SUFFIX

_NOT_IN_FILE_NAMES = str.maketrans(dict.fromkeys('\\/:*?"<>|\n\t', "_"))


def workbook_filter() -> str:
    return _("Excel workbooks") + " (*.xlsx)"


def project_filter() -> str:
    return _("Sparewell projects") + f" (*{SUFFIX})"


def list_filter() -> str:
    return _("Lists") + " (*.xlsx *.xlsm *.xlsb *.xls *.ods *.csv *.tsv *.txt);;" + _("All files") + " (*)"


def ask_open_path(parent: QWidget | None, title: str, filters: str = "") -> Path | None:
    """`filters` is in Qt's form: "Workbooks (*.xlsx);;All files (*)"."""
    dialog = _file_dialog(parent, title, filters)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return _remembered(_answer(dialog))


def ask_save_path(
    parent: QWidget | None, title: str, name: str = "", filters: str = "", *, may_replace: bool = True
) -> Path | None:
    """`name` is the proposal, whose suffix a bare name gets. With `may_replace`, the user is asked about that."""
    dialog = _file_dialog(parent, title, filters)
    dialog.setOption(QFileDialog.Option.DontConfirmOverwrite, not may_replace)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(Path(name).suffix)
    dialog.selectFile(name.translate(_NOT_IN_FILE_NAMES))
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(_suffix_of(chosen) or Path(name).suffix))
    chosen = _answer(dialog)
    warning = imported_warning([Path(chosen)]) if chosen and may_replace else ""
    if warning and not confirm(parent, warning, _("Replace")):
        return None
    return _remembered(chosen)


def with_suffix(parent: QWidget | None, path: Path, suffixes: Sequence[str]) -> Path | None:
    """The path with the first suffix added, if it has none of them. The file dialog has not asked about that name."""
    if path.suffix.lower() in suffixes:
        return path
    path = path.with_name(path.name + suffixes[0])
    question = _("{path} already exists. Replace it?").format(path=path)
    return path if not path.exists() or confirm(parent, question, _("Replace")) else None


def ask_folder(parent: QWidget | None, title: str) -> Path | None:
    dialog = _file_dialog(parent, title, "")
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    dialog.setOption(QFileDialog.Option.ShowDirsOnly)
    name = _answer(dialog)
    return Path(name) if name else None


def ask_text(parent: QWidget | None, title: str, label: str, text: str = "") -> str | None:
    answer, accepted = QInputDialog.getText(parent, title, label, text=text)
    return answer.strip() if accepted else None


def confirm(parent: QWidget | None, text: str, action: str | None = None) -> bool:
    """`action` is the verb on the button that goes ahead, such as "Delete". Enter and Esc both decline."""
    box = _box(parent, QMessageBox.Icon.Question, text)
    ahead = box.addButton(action or _("Continue"), QMessageBox.ButtonRole.AcceptRole)
    box.setDefaultButton(box.addButton(QMessageBox.StandardButton.Cancel))
    box.exec()
    box.deleteLater()
    return box.clickedButton() is ahead


def show_error(parent: QWidget | None, text: object) -> None:
    """`text` may be an InputError."""
    box = _box(parent, QMessageBox.Icon.Warning, str(text))
    box.exec()
    box.deleteLater()


def _file_dialog(parent: QWidget | None, title: str, filters: str) -> QFileDialog:
    """Where the system has no dialog, Qt shows its own, and has no Korean for these two labels."""
    dialog = QFileDialog(parent, title, str(_folder()), filters)
    dialog.setLabelText(QFileDialog.DialogLabel.LookIn, _("Look in:"))
    dialog.setLabelText(QFileDialog.DialogLabel.FileType, _("Files of type:"))
    return dialog


def _answer(dialog: QFileDialog) -> str:
    name = dialog.selectedFiles()[0] if dialog.exec() else ""
    dialog.deleteLater()
    return name


def _box(parent: QWidget | None, icon: QMessageBox.Icon, text: str) -> QMessageBox:
    box = QMessageBox(icon, "Sparewell", text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return box


def _suffix_of(name_filter: str) -> str:
    return name_filter.partition("*.")[2].replace(")", " ").partition(" ")[0]


def _folder() -> Path:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    folders = (preferences.get("folder", ""), documents)
    return next((Path(name) for name in folders if name and Path(str(name)).is_dir()), Path.home())


def _remembered(name: str) -> Path | None:
    if not name:
        return None
    preferences.put("folder", str(Path(name).parent))
    return Path(name)
