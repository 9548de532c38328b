"""The models, each offered as the question that it answers."""

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QRadioButton, QVBoxLayout, QWidget

from app.common.i18n import _
from app.gui.widgets.basic import PlainLabel, row, stack, tooltip
from app.models import MODEL_NAMES, model_named
from app.models.declaration import Model


class ModelChoice(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.buttons: dict[str, QRadioButton] = {}
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        for name in MODEL_NAMES:
            model = model_named(name)
            choice = self.buttons[name] = QRadioButton(_(model.question))
            choice.setToolTip(tooltip(_(model.use_when)))
            assumes = PlainLabel(_("Assumes: {text}").format(text=_(model.assumes)), "muted")
            about = stack(PlainLabel(_(model.use_when)), assumes)
            about.setContentsMargins(22, 0, 0, 6)
            layout.addLayout(row(choice, None, PlainLabel(_(model.title), "muted", wrap=False)))
            layout.addWidget(about)
            about.hide()
            choice.toggled.connect(about.setVisible)
            choice.toggled.connect(self._on_toggle)

    @property
    def model(self) -> Model:
        return model_named(next(name for name, choice in self.buttons.items() if choice.isChecked()))

    def show_model(self, name: str) -> None:
        """Without the signal."""
        with QSignalBlocker(self):
            self.buttons[name].setChecked(True)

    def _on_toggle(self, checked: bool) -> None:
        if checked:
            self.changed.emit()
