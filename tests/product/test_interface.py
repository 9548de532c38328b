"""The public interface keeps all that release 1.0.0 had, and the manual tells of all that it has now."""

import inspect
import re
from argparse import ArgumentParser
from dataclasses import fields
from importlib import import_module

import pytest

from app import api
from app.cli.main import COMMANDS
from app.help.manual import DOCS
from solvers.plan import Options

FLAGS_OF_1_0_0 = {
    "demo": "--json",
    "import": "--json --table --equipment --sheet --header-row --map --unit --set --replace --keep-filled "
    "--skip-refused --dry-run --refused --match --decimal --shares --blank --currency --encoding "
    "--degraded",
    "export": "--json --template",
    "check": "--json --model --no-feedback --pipeline --resource --as-published --fill-rate --orders-per-year --policy",
    "solve": "--json --target --budget --equipment-target --worst-month --model --no-feedback --pipeline "
    "--resource --as-published --fill-rate --orders-per-year --policy",
    "evaluate": "--json --stock --model --no-feedback --pipeline --resource --as-published --fill-rate "
    "--orders-per-year --policy",
    "simulate": "--json --stock --run --model --replications --seed --feedback --no-feedback --cannibalize "
    "--no-cannibalize --lives --no-lives",
    "sensitivity": "--json --target --budget --equipment-target --worst-month --factor --values --equipment --lcn "
    "--echelon --model --no-feedback --pipeline --resource --as-published --fill-rate --orders-per-year "
    "--policy",
    "fit": "--json --months --listed-only --apply --apply-differing --back-test --budget",
    "report": "--json --out --run --issue-lists --changes-from --analysis --all-analyses --encoding --title "
    "--organisation --organization --currency --marking --top-marking --foot-marking --signatures "
    "--remember",
}
FLAG = re.compile(r"--[a-z][a-z-]*")


def flags_of(command):
    parser = ArgumentParser()
    import_module(f"app.cli.{COMMANDS[command][0]}").configure(parser)
    return {flag for action in parser._actions for flag in action.option_strings if flag.startswith("--")}


@pytest.mark.parametrize("command", FLAGS_OF_1_0_0)
def test_a_command_keeps_its_flags(command):
    assert set(FLAGS_OF_1_0_0[command].split()) <= flags_of(command)


@pytest.mark.parametrize("folder", [DOCS, DOCS / "ko"], ids=["en", "ko"])
def test_the_manual_names_every_flag_and_no_other(folder):
    named = {flag for page in folder.glob("*.md") for flag in FLAG.findall(page.read_text(encoding="utf-8"))}
    real = {"--language"}.union(*map(flags_of, COMMANDS))
    other_spellings = {"--organization", "--no-cannibalize", "--no-lives"}
    assert named - {"--no-"} == real - other_spellings


def test_the_python_page_names_every_function_argument_and_option():
    page = (DOCS / "development" / "python.md").read_text(encoding="utf-8")
    names = {*api.__all__, *(option.name for option in fields(Options))}
    for name in api.__all__:
        if inspect.isfunction(getattr(api, name)):
            names.update(inspect.signature(getattr(api, name)).parameters)
    assert names <= set(re.findall(r"\w+", " ".join(re.findall(r"`([^`\n]+)`", page))))
