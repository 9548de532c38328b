"""A build step that copies docs/ into the package, so that the help and the docs have one source."""

import shutil
from pathlib import Path

from setuptools.command.build_py import build_py

DOCS = Path("docs")


class BuildWithHelp(build_py):
    def run(self) -> None:
        if not self.editable_mode:
            shutil.rmtree(self.build_lib, ignore_errors=True)  # or files of an earlier build would be shipped
        super().run()
        if not self.editable_mode:
            shutil.copytree(DOCS, Path(self.build_lib, "resources", "help"))

    def get_source_files(self) -> list[str]:
        """What a source distribution needs in order to build the wheel."""
        pages = [path.as_posix() for path in DOCS.rglob("*") if path.is_file()]
        return [*super().get_source_files(), "packaging/help_in_wheel.py", *pages]
