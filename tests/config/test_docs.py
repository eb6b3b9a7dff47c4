"""Runs the examples of start.md, plant.md, files.md and methods.md."""

import csv
import json
import re
import shlex
from pathlib import Path

import pytest
from support.sites import Workshop
from typer.testing import CliRunner

from retakt.config import plant as models
from retakt.config.examples import EXAMPLES
from retakt.config.load import load_plant
from retakt.config.rows import COLUMNS
from retakt.daemon.cli import app
from retakt.daemon.reading import read_file
from retakt.solvers.methods import METHODS


def page(name):
    return (Path(__file__).parents[2] / "docs" / name).read_text(encoding="utf-8")


def blocks(name, language):
    return re.findall(rf"```{language}\n(.*?)```", page(name), re.DOTALL)


@pytest.fixture
def forge(tmp_path, kernels):
    return Workshop(tmp_path, "\n".join(blocks("plant.md", "toml")))


def test_start_from_an_empty_folder(tmp_path, monkeypatch, kernels):
    monkeypatch.chdir(tmp_path)
    plans = []
    for before, language, text in re.findall(r"(.*?)```(\w+)\n(.*?)```", page("start.md"), re.DOTALL):
        if language == "csv":
            Path(re.findall(r"`(\S+\.csv)`", before)[-1]).write_text(text, encoding="utf-8")
        for _, *arguments in map(shlex.split, text.splitlines() if language == "sh" else ()):
            if arguments[0] == "run":
                arguments += ["--once", "--iterations", "20000", "--threads", "1"]
            result = CliRunner().invoke(app, arguments, catch_exceptions=False)
            assert result.exit_code == 0, result.output
            if arguments[0] == "run":
                plans.append(json.loads(Path("workshop/outbox/schedule.json").read_bytes()))
    first, repaired = plans
    assert len(first["operations"]) == 6
    assert any(op["machine"] == "old router" for op in repaired["operations"])
    assert [order["promise"] for order in repaired["orders"]] == [order["promise"] for order in first["orders"]]


def test_the_files_fit_the_plant(forge):
    for number, text in enumerate(blocks("files.md", "csv")):
        (forge.site.inbox / f"{number}.csv").write_text(text, encoding="utf-8")
    plan = forge.run("07:30")
    assert [order["status"] for order in plan["orders"]] == ["accepted"] * 3
    assert plan.place("A3", "forge").startswith("press 06 09:00")
    for key in plan:
        assert f"`{key}`" in page("outbox.md")
    for name in ("schedule.csv", "promises.csv", "actuals.csv"):
        header = next(csv.reader((forge.site.outbox / name).read_text(encoding="utf-8-sig").splitlines()))
        assert ", ".join(f"`{column}`" for column in header) in page("outbox.md")


@pytest.mark.parametrize(
    ("row", "lines"),
    [
        ("ids", "order\n{}\n"),
        ("names", "order,product\nA1,{}\n"),
        ("numbers", "order;revenue\nA1;{}\n"),
        ("durations", "product,step,machine,time\nring,forge,press,{}\n"),
        ("dates", "order,due\nA1,{}\n"),
        ("times", "order,due\nA1,{}\n"),
        ("yes and no", "order,optional\nA1,{}\n"),
    ],
)
def test_the_cells_can_be_read(forge, row, lines):
    [examples] = re.findall(rf"^\| {row} \| (`.*?`) \|", page("spelling.md"), re.MULTILINE)
    plant = load_plant(forge.site.plant)
    for cell in re.findall("`(.*?)`", examples):
        assert len(read_file("file", lines.format(cell).encode(), plant).rows) == 1


def test_every_key_column_and_example_is_described():
    tables = [model for model in vars(models).values() if isinstance(model, type) and issubclass(model, models.Model)]
    keys = {field.alias or name for model in tables for name, field in model.model_fields.items()}
    assert [key for key in (*keys, *EXAMPLES) if not re.search(rf"[`\[]{key}[`.\]]", page("plant.md"))] == []
    columns = {column for columns in COLUMNS.values() for column in columns}
    assert [column for column in columns if not re.search(rf"[|,] \**{column}\b", page("files.md"))] == []


def test_every_link_leads_to_a_page_and_a_heading():
    root = Path(__file__).parents[2]
    for path in (*root.glob("*.md"), *root.glob("docs/*.md")):
        for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", path.read_text(encoding="utf-8")):
            linked = path.parent / target if target else path
            assert linked.exists(), f"{path.name} links to {target}"
            headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.MULTILINE) if anchor else [""]
            slugs = [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
            assert anchor in slugs, f"{path.name} links to {target}#{anchor}"


def test_the_solvers_page_names_every_parameter_and_its_example_fits(tmp_path):
    (tmp_path / "plant.toml").write_text('timezone = "UTC"\n[machines.tower]\n' + blocks("methods.md", "toml")[0])
    assert CliRunner().invoke(app, ["check", str(tmp_path)], catch_exceptions=False).exit_code == 0
    for name, method in METHODS.items():
        section = page("methods.md").split(f"### `{name}`\n")[1].split("\n#")[0]
        assert [key for key in method.parameters.model_fields if f"`{key}`" not in section] == []
