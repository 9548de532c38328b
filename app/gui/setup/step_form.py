"""One step's questions as a form."""

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QVBoxLayout, QWidget

from app.common.calendar import Calendar
from app.common.i18n import _
from app.common.problems import InputError
from app.gui.setup.fields import AnswerField, field_for
from app.gui.widgets.basic import PlainLabel, fill, stack
from app.setup import Answer, Step


class StepForm(QWidget):
    """`earlier` holds answers from a step that the user went back from."""

    def __init__(self, step: Step, calendar: Calendar, earlier: dict[str, Answer]) -> None:
        super().__init__()
        self._step = step
        self.fields: dict[str, AnswerField] = {}
        self.summary = PlainLabel(role="heading")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 8, 0)
        layout.setSpacing(10)
        for question in step.questions:
            if question.heading:
                layout.addSpacing(4)
                layout.addWidget(PlainLabel(question.heading, "heading"))
            field = field_for(question, earlier.get(question.key, question.offered), calendar)
            field.changed.connect(self._refresh)
            self.fields[question.key] = field
            layout.addWidget(field)
        layout.addSpacing(4)
        layout.addWidget(self.summary)
        if step.notes:
            lines = (PlainLabel(note, "muted") for note in step.notes)
            layout.addWidget(stack(PlainLabel(_("The checks also say"), "warning"), *lines, card=True))
        fill(layout, None)
        self._refresh()

    @property
    def touched(self) -> bool:
        return any(field.touched for field in self.fields.values())

    def answers(self) -> dict[str, Answer]:
        """Raises InputError, and goes to the field, if one cannot be read."""
        QGuiApplication.inputMethod().commit()
        answers = {}
        for key, field in self.fields.items():
            if field.isHidden() and field.question.only_if:
                continue
            try:
                answers[key] = field.answer()
            except ValueError as error:
                field.setFocus()
                raise InputError(f"{field.question.label}: {error}") from None
        return answers

    def readable(self) -> dict[str, Answer]:
        """What cannot be read counts as blank."""
        answers = {}
        for key, field in self.fields.items():
            try:
                answers[key] = field.answer()
            except ValueError:
                answers[key] = Answer()
        return answers

    def _refresh(self) -> None:
        answers = self.readable()
        for field in self.fields.values():
            if condition := field.question.only_if:
                key, value = condition
                field.setHidden(answers[key].value != value)
        self.summary.setText(self._step.summary(answers))
