"""The guided start and the form for a file's columns, without a browser."""

from datetime import UTC, datetime

from streamlit.testing.v1 import AppTest

from retakt.config.load import Declared, load_plant
from retakt.daemon.drafting.draft import bare_plant
from retakt.daemon.drafting.survey import Choice, survey
from retakt.daemon.service.plant_changes import save_spelling
from retakt.dashboard.setup import columns
from retakt.dashboard.setup.mapping import to_settle_here
from retakt.dashboard.setup.start import Start
from retakt.dashboard.style.told import told

NOW = datetime(2027, 1, 4, tzinfo=UTC)
BARE = Declared("", bare_plant("UTC")).plant()
ROUTES = b"product,step,machine,time\ndoor,cut,saw,4\ndoor,shape,router,9\n"
ORDERS = b"order;product;quantity;Delivery\nA;door;2.500;2027-03-01\nB;door;4;2027-03-02\n"


def test_what_was_typed_outlasts_a_new_draft_and_settles_its_notes():
    start = Start(files={"routes.csv": ROUTES})
    start.redraft(NOW)
    drafted, sheets = start.drafted
    assert drafted.still(drafted.missing, sheets.declared().plant()) == drafted.missing
    assert "Working hours" in drafted.still(drafted.guessed, sheets.declared().plant())[0]
    router, saw = sheets.rows["Machines"]
    sheets.take("Machines", [router | {"work_kw": "7"}, saw | {"machine": "panel saw"}])
    sheets.take("Shifts and holidays", [sheets.rows["Shifts and holidays"][0] | {"from": "6", "holidays": "AT"}])
    sheets.take("Tariff", [{"kind": "price", "price": "0,3"}])
    start.files["routes.csv"] += b"door,paint,booth,2\n"
    for _ in range(2):
        start.redraft(NOW)
    drafted, sheets = start.drafted
    plant = sheets.declared().plant()
    assert [name for step in plant.products["door"].steps for name in step.machines] == ["panel saw", "router", "booth"]
    assert (plant.machines["router"].work_kw, plant.tariff.price) == (7, 0.3)
    assert plant.calendars["day"].shifts[0].opens == "06:00"
    assert drafted.still(drafted.guessed, plant) == []
    assert [note.split()[0] for note in drafted.still(drafted.missing, plant)] == ["Open", "Changeovers.", "Crews,"]


def page(folder):
    from pathlib import Path

    from retakt.daemon.site import Site
    from retakt.dashboard.setup import start

    start.show(Site(Path(folder)), "open")


def test_next_confirms_the_columns_and_back_keeps_the_answers(tmp_path):
    def press(label):
        next(button for button in app.button if button.label == label).click().run()
        assert not app.exception

    app = AppTest.from_function(page, args=(str(tmp_path),), default_timeout=300)
    app.session_state["start"] = start = Start(step=1, files={"routes.csv": ROUTES, "orders.csv": ORDERS})
    app.run().selectbox("decimal-start").set_value(",").run()
    press("Next")
    app.text_input("currency").set_value("CHF").run()
    for label in ("Back", "Back", "Next", "Next"):
        press(label)
    assert app.text_input("currency").value == "CHF"
    assert start.drafted[0].orders == 2
    assert start.drafted[0].table["import"]["layouts"]["orders"]["Delivery"] == "due"
    assert not any("guess" in note for note in start.drafted[0].guessed)


def test_a_column_of_numbers_that_stops_being_the_step_orders_the_steps():
    data = b"product,Op,Zzz,machine,time\ndoor,20,shape,router,9\ndoor,10,cut,saw,4\n"
    (table,) = survey("routes.csv", data, BARE, NOW, {})
    assert columns.with_pick(table, Choice(), "Zzz", "step").columns == {"Op": "number", "Zzz": "step"}


def test_a_mapping_that_is_opened_again_keeps_its_other_columns(shop):
    save_spelling(shop.site, {"erp": {"Z1": "order", "Z2": "product", "Z3": "auto"}}, {})
    choices = {("erp.csv", ""): Choice("file", {"Z3": "quantity"})}
    (table,) = survey("erp.csv", b"Z1,Z2,Z3\nA,bolt,7\n", load_plant(shop.site.plant), NOW, choices, use="file")
    assert table.for_these_headings == {"Z1": "order", "Z2": "product", "Z3": "quantity"}


def test_remedies_name_a_place_in_the_page():
    doubt = '"Lief. Tag" is read as due. Set import.columns = { "Lief. Tag" = "due" } (or "ignore") in plant.toml.'
    assert told(doubt).endswith('Set import.columns.Lief. Tag = "due" (or "ignore") under Plant › Settings.')
    assert to_settle_here(doubt) == '"Lief. Tag" is read as due. You can say that above.'


def downloads():
    from retakt.dashboard.controls.widgets import download

    download("The rows, to correct", "orders.csv", b"mine")
    download("orders.csv", "orders.csv", b"a template")


def test_a_file_with_rows_set_aside_may_be_named_like_a_template():
    app = AppTest.from_function(downloads, default_timeout=300).run()
    assert (len(app.get("download_button")), len(app.exception)) == (2, 0)
