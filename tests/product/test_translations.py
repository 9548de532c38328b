"""No text is left untranslated, and the check that says so really finds each kind of fault."""

import pytest

from tests.catalog import find_faults


def test_every_text_has_one_sound_korean_entry():
    faults = find_faults()
    assert not faults, "\n" + "\n".join(map(str, faults))


@pytest.mark.parametrize(
    ("code", "entries", "kinds"),
    [
        ('_("Save")', {"Save": "저장"}, []),
        ('label.setText(f"{count:,} kg"); combo.addItem(_(name), "code"); _(column.label)', {}, []),
        ('_("Save")', {}, ["missing"]),
        ('N_("Save")', {"Save": ""}, ["missing"]),
        ('ngettext("a row", "rows", n)', {"rows": "행"}, ["missing"]),
        ('_("On" if on else "Off")', {"On": "켬"}, ["missing"]),
        ("", {"Save": "저장"}, ["stale"]),
        ('_("Row {row:,}")', {"Row {row:,}": "{line:,}행"}, ["placeholders differ"]),
        ('_("Row {row}")', {"Row {row}": "{row행"}, ["placeholders differ"]),
        ('_("Save the file")', {"Save the file": "Save the file"}, ["not Korean"]),
        ('_(f"Row {row}")', {}, ["built before it is translated"]),
        ('_("Row {}".format(row))', {}, ["built before it is translated"]),
        ('button.setToolTip("Save")', {}, ["shown without _()"]),
        ('QLabel(f"{count} rows")', {}, ["shown without _()"]),
        ('InputError("No such {x}".format(x=1))', {}, ["shown without _()"]),
    ],
)
def test_the_check_finds(tmp_path, code, entries, kinds):
    (tmp_path / "code.py").write_text(code, encoding="utf-8")
    write_entries(tmp_path / "one.po", entries)
    assert [fault.kind for fault in find_faults(folder=tmp_path, source=tmp_path)] == kinds


def test_two_translations_of_one_text_conflict(tmp_path):
    (tmp_path / "code.py").write_text('_("Site")', encoding="utf-8")
    write_entries(tmp_path / "one.po", {"Site": "거점"})
    write_entries(tmp_path / "two.po", {"Site": "부대"})
    assert [fault.kind for fault in find_faults(folder=tmp_path, source=tmp_path)] == ["conflicting"]


def write_entries(path, entries):
    path.write_text("".join(f'msgid "{k}"\nmsgstr "{v}"\n\n' for k, v in entries.items()), encoding="utf-8")
