import io
from datetime import date

import pytest
from PIL import Image

from db import format
from tests.app.importing.helpers import Importer

NEAR_OPTIMAL_PLANS = 10


@pytest.fixture(scope="package", autouse=True)
def brief_search():
    """A tiny fleet's solve spends most of its time trying near-optimal plans. tests/solvers and tests/product do so."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("solvers.network.goals.answer._MOST_NEAR_OPTIMAL", NEAR_OPTIMAL_PLANS)
        yield


@pytest.fixture(scope="package", autouse=True)
def migrated_once(tmp_path_factory):
    """Every new project starts as the same empty tables, so they are copied. tests/db runs the migrations."""
    upgrade = format.upgrade
    blank = tmp_path_factory.mktemp("blank") / "blank.sparewell"
    blank.touch()
    upgrade(blank)

    def copy_or_upgrade(path):
        if path.stat().st_size:
            upgrade(path)
        else:
            path.write_bytes(blank.read_bytes())

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(format, "upgrade", copy_or_upgrade)
        yield


@pytest.fixture(scope="package", autouse=True)
def same_day():
    """Otherwise the order dates of the tests' programmes would pass, one after another."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("app.results.order_dates.today", lambda: date(2026, 12, 1))
        yield


@pytest.fixture
def importer(tmp_path):
    return Importer(tmp_path)


@pytest.fixture
def no_pictures(monkeypatch):
    """Drawing charts is most of a short report's time, and most tests read only its text."""
    from app.reports.formats import common, xlsx_charts

    buffer = io.BytesIO()
    Image.new("RGB", (8, 8), "white").save(buffer, "png")
    for module in (common, xlsx_charts):
        monkeypatch.setattr(module, "chart_image", lambda *_arguments, **_named: buffer.getvalue())
