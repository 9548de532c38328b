"""One plain question at a time, with a button for each answer, and the answers given so far."""

from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QPushButton, QSizePolicy, QVBoxLayout, QWidget

from app.common.i18n import _
from app.gui.theme import set_role
from app.gui.widgets.basic import ElidedLabel, PlainLabel, button, row, stack
from app.importing.mapping.questions import Answer, Question

_MOST_SHOWN = 3  # of the answers given


@dataclass(frozen=True)
class Answered:
    sheet: int | None  # None if the question was about the whole file
    question: Question
    answer: Answer


class QuestionPanel(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.answered: list[Answered] = []
        self.buttons: list[QPushButton] = []  # of the open question; the proposed answer first
        self.change_buttons: list[QPushButton] = []
        self.prompt = ""
        self._content: QWidget | None = None
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self.hide()

    def clear(self) -> None:
        self.answered = []
        self.show_questions([], "")

    def show_questions(self, questions: list[tuple[int | None, Question]], title: str) -> None:
        """`title` is the part of a place that need not be repeated."""
        if self._content:
            self._content.hide()
            self._content.deleteLater()
        self.buttons = []
        self.change_buttons = []
        self.prompt = ""
        lines = [self._answered_line(each) for each in self.answered[-_MOST_SHOWN:]]
        if questions:
            lines.append(self._open_question(*questions[0], len(questions), title))
        self._content = stack(*lines)
        self._layout.addWidget(self._content)
        self._content.show()
        self.setVisible(bool(lines))

    def _open_question(self, sheet: int | None, question: Question, count: int, title: str) -> QFrame:
        self.prompt = question.prompt
        for answer in question.answers:
            proposed = not self.buttons
            text = _("{answer} (proposed)").format(answer=answer.label) if proposed else answer.label
            chosen = partial(self._answer, Answered(sheet, question, answer))
            self.buttons.append(button(text.replace("&", "&&"), chosen, primary=proposed))
            self.buttons[-1].setAutoDefault(False)
        notes = [question.place.removeprefix(title).lstrip(",: ")]
        if count > 1:
            notes.append(_("More questions: {count}").format(count=count - 1))
        where = ElidedLabel("  ·  ".join(filter(None, notes)), "muted")
        answers = row(*self.buttons, where)
        answers.setStretch(len(self.buttons), 1)
        frame = stack(PlainLabel(question.prompt, "heading"), answers, margin=10)
        set_role(frame, "notice-warning")
        return frame

    def _answered_line(self, answered: Answered) -> QFrame:
        change = button(_("Change"), partial(self._take_back, answered), _("Ask this question again."))
        change.setAutoDefault(False)
        self.change_buttons.append(change)
        prompt = ElidedLabel(answered.question.prompt, "muted")
        line = row(PlainLabel(answered.answer.label, wrap=False), prompt, change)
        line.setStretch(1, 1)
        return stack(line)

    def _answer(self, answered: Answered) -> None:
        self.answered.append(answered)
        self.changed.emit()

    def _take_back(self, answered: Answered) -> None:
        """The later answers go too, since their questions may have followed from this one."""
        del self.answered[self.answered.index(answered) :]
        self.changed.emit()
