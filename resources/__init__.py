"""Files that ship with the program. Internal."""

from pathlib import Path

FOLDER = Path(__file__).resolve().parent
FONT = FOLDER / "fonts" / "NotoSansKR-Regular.ttf"
