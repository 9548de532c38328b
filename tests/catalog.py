"""Compares the texts in app/ with their Korean entries.

python -m tests.catalog [PATH...]         list the faults, in these files and folders or in all of app/
python -m tests.catalog --po [PATH...]    print the missing texts as entries to fill in
"""

import argparse
import ast
import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from string import Formatter

import polib

ROOT = Path(__file__).resolve().parents[1]
SOURCE = ROOT / "app"
KOREAN = ROOT / "resources" / "translations" / "ko"

MARKERS = {"_": 1, "N_": 1, "ngettext": 2}  # how many of the arguments are texts
# Calls that show their text arguments. For those in FIRST_ONLY, the later arguments are data.
SHOWING = {
    *("setText", "setToolTip", "setStatusTip", "setWhatsThis", "setWindowTitle", "setTitle", "setPlaceholderText"),
    *("setAccessibleName", "setAccessibleDescription", "setInformativeText", "setSubTitle", "setSpecialValueText"),
    *("setTabText", "setTabToolTip", "setItemText", "setButtonText", "setHeaderLabel", "setHeaderLabels"),
    *("setHorizontalHeaderLabels", "setSuffix", "setPrefix", "addTab", "insertTab", "addRow", "addItems", "addButton"),
    *("QLabel", "QPushButton", "QCheckBox", "QRadioButton", "QGroupBox", "QAction", "QMenu", "QCommandLinkButton"),
    *("QListWidgetItem", "QTableWidgetItem", "QStandardItem", "InputError", "set_title", "set_xlabel", "set_ylabel"),
}
FIRST_ONLY = {"addItem", "addAction", "addMenu", "showMessage", "notify", "print", "Problem", "Change"}
SAME_IN_KOREAN = {"Sparewell", "OASIS", "CSP", "LCN", "NSN", "SMR", "MTBF", "MTTR", "PDF", "HWPX", "CSV", "Excel", "kg"}
HANGUL = re.compile("[가-힣]")


@dataclass(frozen=True)
class Fault:
    kind: str
    place: str
    text: str
    note: str = ""

    def __str__(self) -> str:
        return f"{self.place}: {self.kind}: {self.text!r} {self.note}".rstrip()


def source_files(paths):
    return sorted({file.resolve() for path in paths for file in (path.rglob("*.py") if path.is_dir() else [path])})


def calls(file) -> Iterator[tuple[str, ast.Call, str]]:
    """Each call's name, the call, and where it stands."""
    shown = file.relative_to(ROOT) if file.is_relative_to(ROOT) else file
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Call):
            name = getattr(node.func, "id", None) or getattr(node.func, "attr", "")
            yield name, node, f"{shown.as_posix()}:{node.lineno}"


def literals(node) -> Iterator[str]:
    """The written-out texts that an argument may stand for."""
    match node:
        case ast.Constant(value=str(text)):
            yield text
        case ast.IfExp(body=one, orelse=other) | ast.BinOp(left=one, right=other):
            yield from (*literals(one), *literals(other))
        case ast.List(elts=parts) | ast.Tuple(elts=parts) | ast.JoinedStr(values=parts) | ast.BoolOp(values=parts):
            for part in parts:
                yield from literals(part)
        case ast.Call(func=ast.Attribute(attr="format", value=template)):
            yield from literals(template)


def scan(files) -> tuple[dict[str, str], list[Fault]]:
    """The marked texts with their first places, and the texts that no translation can reach."""
    texts, faults = {}, []
    for file in files:
        for name, call, place in calls(file):
            for argument in call.args[: MARKERS.get(name, 0)]:
                if isinstance(argument, ast.Constant | ast.IfExp | ast.BoolOp):
                    texts |= {text: place for text in literals(argument) if text and text not in texts}
                elif any(literals(argument)) and isinstance(argument, ast.JoinedStr | ast.BinOp | ast.Call):
                    faults.append(Fault("built before it is translated", place, ast.unparse(argument)))
            shown = call.args if name in SHOWING else call.args[:1] if name in FIRST_ONLY else []
            if name == "add_argument":
                shown = [keyword.value for keyword in call.keywords if keyword.arg == "help"]
            bare = (text for argument in shown for text in literals(argument) if has_words(text))
            faults += [Fault("shown without _()", place, text) for text in bare]
    return texts, faults


def has_words(text) -> bool:
    plain = re.sub(r"<[^>]*>?|^[^<]*>|\{[^}]*\}|%\(\w+\)\w|&\w+;|\*?\.\w+|(Ctrl|Alt|Shift)\+\S+", " ", text)
    return any(word not in SAME_IN_KOREAN for word in re.findall(r"[A-Za-z]{2,}", plain))


def placeholders(text):
    try:
        fields = {(name, spec, form) for _text, name, spec, form in Formatter().parse(text) if name is not None}
    except ValueError:
        return None
    return fields | set(re.findall(r"%\(\w+\)[sdr]|%s", text))


def read_entries(folder) -> dict[str, list[tuple[str, str]]]:
    """Each text's translations, with their files."""
    entries = defaultdict(list)
    for file in sorted(folder.glob("*.po")):
        for entry in polib.pofile(str(file), encoding="utf-8"):
            if entry.msgstr:
                entries[entry.msgid].append((entry.msgstr, file.name))
    return entries


def find_faults(paths=None, folder=KOREAN, source=SOURCE) -> list[Fault]:
    texts, faults = scan(source_files(paths or [source]))
    entries = read_entries(folder)
    for text, place in texts.items():
        if text not in entries:
            faults.append(Fault("missing", place, text))
        elif len({korean for korean, _file in entries[text]}) > 1:
            note = " / ".join(f"{file}: {korean}" for korean, file in entries[text])
            faults.append(Fault("conflicting", place, text, note))
        for korean, file in entries.get(text, ()):
            if placeholders(korean) is None or placeholders(korean) != placeholders(text):
                faults.append(Fault("placeholders differ", file, text, korean))
            elif not HANGUL.search(korean) and re.search(r"\b[a-z]{3,}\b", re.sub(r"\{[^}]*\}|%\(\w+\)\w", "", korean)):
                faults.append(Fault("not Korean", file, text, korean))
    if not paths:
        faults += [
            Fault("stale", file, text) for text in entries if text not in texts for _korean, file in entries[text]
        ]
    return faults


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("paths", nargs="*", type=Path)
    parser.add_argument("--po", action="store_true")
    args = parser.parse_args()
    faults = find_faults(args.paths)
    for fault in faults:
        if args.po and fault.kind == "missing":
            print(f'msgid "{polib.escape(fault.text)}"\nmsgstr ""\n')
        else:
            print(fault, file=sys.stderr if args.po else sys.stdout)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
