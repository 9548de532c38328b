"""The line at the foot of the wizard: what stands in the way of the import, or what it will do."""

from app.common.i18n import _, ngettext
from app.common.problems import Problem
from app.gui.widgets.notice import Level
from app.importing.mapping.choices import without_flags
from app.importing.mapping.questions import Question
from app.importing.preview import Preview


def column_faults(preview: Preview) -> list[Problem]:
    """Those that no answer and no mended cell takes away. An open question may be the cause of any."""
    faults = preview.faults(skip_refused=True)
    return [] if any(isinstance(fault, Question) for fault in faults) else faults


def verdict(preview: Preview, *, skip_refused: bool, rows_in_view: bool) -> tuple[str, Level]:
    if faults := column_faults(preview):
        return without_flags(str(faults[0])), "error"
    if any(question.blocks for _sheet, question in preview.questions):
        return _("Answer the question above before you import."), "info"
    count = preview.refused_rows
    if skip_refused or not count:
        return "  ".join(preview.summary()), "good"
    refused = ngettext("{count:,} row is refused.", "{count:,} rows are refused.", count).format(count=count)
    if rows_in_view:
        more = _("Double-click a red cell and type it as the file would have it, in the unit of the file's heading.")
    else:
        more = without_flags(str(preview.refusals[0]))
    return f"{refused} {more}", "warning"
