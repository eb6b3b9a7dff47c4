"""Text as Excel saves it around the world."""

import pytest
from support.files import read, refusal

from retakt.config.load import PlantError, load_plant
from retakt.config.spelling import Export

NAMES = [
    ("cp1250", "Europe/Warsaw", "Wałek Łódź"), ("cp1250", "Europe/Prague", "Hřídel příruba"),
    ("cp1251", "Europe/Moscow", "Заказ один"), ("cp1252", "Europe/Paris", "Pièce forgée"),
    ("cp1253", "Europe/Athens", "Παραγγελία ένα"), ("cp1254", "Europe/Istanbul", "Dişli çarkı"),
    ("cp1255", "Asia/Jerusalem", "הזמנה ראשונה"), ("cp1256", "Asia/Riyadh", "الطلب الأول"),
    ("cp1257", "Europe/Vilnius", "Užsakymas ąžuolas"), ("cp874", "Asia/Bangkok", "คำสั่งซื้อ"),
    ("gbk", "Asia/Shanghai", "X轴Y"), ("big5", "Asia/Taipei", "緊急訂單"), ("cp932", "Asia/Tokyo", "至急の注文"),
    ("cp949", "Asia/Seoul", "긴급 부품 발송"), ("cp1250", "Europe/Warsaw", "Pręt"),
]  # fmt: skip


@pytest.mark.parametrize(("codec", "zone", "name"), NAMES)
def test_right_at_home_or_when_named_and_never_wrong_in_silence(codec, zone, name):
    data = f"order,product\n{name},flange\n".encode(codec)
    assert read(data, timezone=zone).rows[0].order == name
    named = read(data, spelling={"encoding": codec})
    assert (named.rows[0].order, named.warnings) == (name, [])
    try:
        abroad = read(data)
        assert abroad.rows[0].order == name or "import.encoding" in abroad.warnings[0]
    except ValueError:
        assert "import.encoding" in str(refusal(data))


@pytest.mark.parametrize(("codec", "name"), [(codec, name) for codec, _, name in NAMES])
def test_a_name_that_the_plant_knows_settles_it(codec, name):
    reading = read(f"order,product\nA1,{name}\n".encode(codec), products={name: {}})
    assert (reading.rows[0].product, reading.warnings) == (name, [])


def test_german_needs_no_warning():
    reading = read("order;customer\nA1;Müller & Söhne\nA2;Weiß Ø 20 µm 5 €\n".encode("cp1252"))
    assert (reading.rows[1].customer, reading.warnings) == ("Weiß Ø 20 µm 5 €", [])


def test_an_unknown_encoding_is_a_mistake_of_the_plant(tmp_path):
    (tmp_path / "plant.toml").write_text('timezone = "UTC"\n[machines.saw]\n[import]\nencoding = "rot13"\n')
    with pytest.raises(PlantError, match="unknown encoding"):
        load_plant(tmp_path / "plant.toml")


def test_export_writes_for_the_planners_excel():
    assert Export().encode(Export().number(1.5)) == b"\xef\xbb\xbf1.5"
    german = Export(decimal=",", encoding="Windows-1252")
    assert german.encode(f"{german.number(1.5)} ä轴") == b"1,5 \xe4\\u8f74"
