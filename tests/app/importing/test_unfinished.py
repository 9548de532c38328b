"""What a half-finished project keeps through export, import and undo."""

import random

import pytest

from app.cli.main import main
from app.common.calendar import HISTORY_START
from app.exporting import export_tables
from app.importing.job import commit, prepare, settings_of
from app.importing.mapping.choices import Choices
from app.importing.mapping.sources import read_source
from app.projects.project import Project
from app.tables.defaults import new_tables
from app.tables.rows import Change, Edit
from app.tables.unread import Unread, revised, unread_of
from tests.app.importing.helpers import Importer, content_of
from tests.builders import one_site


def take(project, path):
    commit(project, prepare(read_source(path), project.tables, settings_of(project), Choices()))


def unordered(tables):
    return {name: sorted(sorted(map(str, row.items())) for row in rows) for name, rows in content_of(tables).items()}


@pytest.mark.parametrize("seed", range(6))
def test_blank_and_repeated_keys_come_back(tmp_path, seed):
    rng = random.Random(seed)

    def rows(**choices):
        return [{name: rng.choice([None, *values]) for name, values in choices.items()} for _ in range(8)]

    tables = new_tables(
        equipment=[{"code": "E"}, *rows(code="EF", name="xy")],
        sites=rows(code="ST", echelon="OD"),
        deployments=rows(equipment="E", site="ST", month=[0.0, 6.0], systems=[1, 2]),
        parts=rows(equipment="E", lcn="AB", name="xy", smr=["N/A"], unit_price=[1.0, 2.0]),
        groups=rows(name="gh", units=[1, 2]),
    )
    dest = tmp_path / ("out.xlsx" if seed % 2 else "out")
    export_tables(tables, dest)
    fresh, same = Importer(tmp_path), Importer(tmp_path, tables)
    fresh.take(dest)
    same.take(dest)
    assert unordered(fresh.tables) == unordered(tables)
    assert not same.preview.change.edits


def test_only_marked_rows_may_repeat_and_a_mended_one_is_ordinary(importer):
    assert "also in row" in importer.refusal("lcn,name,unfinished\nA,x,\nA,y,\n")
    importer.take("lcn,name\nB,old\n")
    assert importer.column("lcn,name,unfinished\nA,x,\nB,new,yes\n", "name") == ["new", "x"]


@pytest.mark.parametrize("tables", [one_site([{"mtbf_hours": 5.0}])])
def test_an_unreadable_cell_is_named_by_the_export_and_outlives_the_import(project, tmp_path, capsys):
    (row,) = project.tables["parts"]
    project.apply(Change("", (Edit("parts", row, revised(row, {"quantity": Unread("two")})),)))
    assert main(["export", str(project.path), str(tmp_path / "out")]) == 0
    assert "row 1 (P1), Quantity: “two” cannot be read" in capsys.readouterr().err
    take(project, tmp_path / "out")
    assert unread_of(project.tables["parts"][0]) == {"quantity": "two"}


def test_undo_takes_back_the_currency_and_the_first_month(project, importer):
    take(project, importer.file("lcn,Price ($),2024-01,2024-02\nA,1,2,3\n"))
    project.undo()
    with Project.open(project.path, read_only=True) as stored:
        assert (stored.currency, stored.setting(HISTORY_START)) == ("KRW", None)
    project.redo()
    assert (project.currency, project.setting(HISTORY_START)) == ("USD", 2024 * 12)


@pytest.mark.parametrize("dest", ["out", "out.xlsx"])
def test_a_later_history_follows_an_exported_one(project, importer, tmp_path, dest):
    take(project, importer.file("lcn,2024-01,2024-02\nA,2,3\n"))
    assert main(["export", str(project.path), str(tmp_path / dest)]) == 0
    importer.take(tmp_path / dest)
    rows = importer.take("lcn,2024-03,2024-04\nA,4,5\n", "history")
    assert [(row["month"], row["quantity"]) for row in rows] == [(0, 2), (1, 3), (2, 4), (3, 5)]
