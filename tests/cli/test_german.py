"""Under --lang de the command line speaks German, and its JSON does not change."""

import re
import tomllib

import pytest
import typer.main

from wattwert import load_project
from wattwert.cli.program import COMMANDS, application
from wattwert.language import catalogue
from wattwert.project.templates import FOLDER, template_text

NAMES = [name for commands in COMMANDS.values() for name in commands]


@pytest.mark.parametrize("command", [[], *([name] for name in NAMES)], ids=["all", *NAMES])
def test_help(cli, command):
    german, english = cli(*command, "--help", "--lang", "de"), cli(*command, "--help")
    assert (german.code, english.code) == (0, 0)
    assert all(word in german.out for word in ("Aufruf:", "Optionen", "--lang", "Diese Hilfe"))
    assert re.findall(r"\b(?:the|of|your|default|required|Usage|Options|Arguments)\b", german.out) == []
    assert all(word in english.out for word in ("Usage:", "Options", "Show this"))


def test_every_help_text_is_marked():
    commands = typer.main.get_command(application("en")).commands.values()
    texts = [parameter.help for command in commands for parameter in command.params if parameter.help]
    assert [text for text in texts if text not in catalogue("de")] == []


@pytest.mark.parametrize(
    ("line", "german"),
    [
        ("", "Der Befehl fehlt."),
        ("apraise", "Den Befehl 'apraise' gibt es nicht. Ist 'appraise' gemeint?"),
        ("xyz", "Den Befehl 'xyz' gibt es nicht."),
        ("appraise", "Das Argument 'PROJECT.toml' fehlt."),
        ("appraise a b", "Überzählige Argumente: b"),
        ("fleet --yaer 1", "Die Option --yaer gibt es nicht. Ähnlich sind:"),
        ("fleet --zzzzzz", "Die Option --zzzzzz gibt es nicht."),
        ("fleet --year", "Die Option '--year' braucht einen Wert."),
        ("fleet --json=1", "Die Option '--json' nimmt keinen Wert an."),
        ("fleet --year x", "Ungültiger Wert für '--year': Bitte eine ganze Zahl angeben."),
        ("fleet --workers 0", "Er muss mindestens 1 sein."),
        ("fleet --workers 999", "Er darf höchstens 256 sein."),
        ("fleet --csv fr", "'--csv': 'fr' ist nicht zulässig. Zur Wahl stehen: 'plain', 'de'."),
        ("tariff pv --kw 5", "Die Option '--commissioned' fehlt."),
        ("fleet --set x", "Bei 'x' fehlt der Wert."),
    ],
)
def test_errors(cli, line, german):
    run = cli("--lang=de", *line.split())
    assert (run.code, run.out) == (2, "")
    assert run.err.startswith("Fehler: ")
    assert german in run.err


def test_without_arguments_the_help_is_shown(cli):
    run = cli()
    assert "One project" in run.out
    assert run.err == ""


@pytest.mark.parametrize(
    "line", ["--lang de tariff pv", "tariff pv --lang=de", "--lang en tariff pv --lang de"]
)
def test_the_language_may_stand_before_or_after_the_command(cli, line):
    assert "gezahlt bis 31.12.2030" in cli(*line.split(), "--commissioned", "2010-03-15", "--kw", "9,8").out


def test_written_files_are_announced(cli, tmp_path):
    assert cli("new", "wind", "--out", tmp_path / "a.toml", "--lang", "de").out.startswith("Geschrieben: ")
    assert cli("tables", "cpi", "--out", tmp_path, "--lang", "de").out.startswith("Geschrieben: ")
    run = cli("appraise", tmp_path / "a.toml", "--out", tmp_path / "a.html", "--lang", "de")
    assert run.err == f"Geschrieben: {tmp_path / 'a.html'}\n"


def test_a_registers_faults_are_german(cli, tmp_path):
    (path := tmp_path / "a.csv").write_text(
        "id,technology,capacity_kw,commissioned,state,tilt_deg\na,pv,-1,2020-01-01,BY,30\nb,pv,5,2020-01-01,BY,120\n"
    )
    shown = cli("import", path, "--out", tmp_path / "a.parquet", "--lang", "de").out
    assert "Übersprungen: unplausible Leistung" in shown
    assert "Neigung: unplausibel, nicht verwendet" in shown


def test_json_is_the_same_in_every_language(cli, examples):
    line = ("appraise", examples / "nuclear_society.toml", "--json")
    assert cli(*line, "--lang", "de").out == cli(*line).out != ""


def test_a_new_project_has_german_names(cli, tmp_path):
    cli("new", "home", "--out", tmp_path / "home.toml", "--lang", "de")
    project = load_project(tmp_path / "home.toml")
    assert (project.name, project.costs.one_off[0].name) == ("Mein Dach", "Wechselrichter")
    for path in FOLDER.glob("*.toml"):
        german, english = (tomllib.loads(template_text(path.stem, lang)) for lang in ("de", "en"))
        assert german["name"] != english["name"]
