import shutil

import pytest

from tests.safety.support import filled


@pytest.fixture(scope="session")
def original(tmp_path_factory):
    return filled(tmp_path_factory.mktemp("original") / "original.sparewell")


@pytest.fixture
def path(original, tmp_path):
    """A closed project, under a name that trips up URLs, SQL and shells."""
    folder = tmp_path / "군수 사령부 100%"
    folder.mkdir()
    return shutil.copyfile(original, folder / "전차 #1 %20 '시험' [a].sparewell")
