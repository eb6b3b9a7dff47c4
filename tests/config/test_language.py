"""The catalogues are complete, and fit the texts that they translate."""

from string import Formatter

import pytest
from support.catalogues import marked, translations

from retakt.config.language import LANGUAGES, number, speaking, tr, trn, weekdays

FOREIGN = [language for language in LANGUAGES if language != "en"]


def fields(text):
    return {field for _, field, _, _ in Formatter().parse(text) if field}


@pytest.mark.parametrize("language", FOREIGN)
def test_a_catalogue_has_every_marked_text_and_no_other(language):
    known = translations(language)
    assert [text for text in marked() if text not in known] == [], f"add these to config/locales/{language}.po"
    assert known.keys() - set(marked()) == set(), f"take these out of config/locales/{language}.po"


@pytest.mark.parametrize("language", FOREIGN)
def test_a_translation_has_the_values_of_its_text(language):
    for text, translated in translations(language).items():
        english, forms = (text[1], translated) if isinstance(text, tuple) else (text, [translated])
        assert all(form and fields(form) == fields(english) for form in forms), text


def test_counts_numbers_and_names_follow_the_language():
    def sample():
        return trn("{n} order", "{n} orders", 1), trn("{n} order", "{n} orders", 1200), number(0.5), weekdays()[1]

    assert sample() == ("1 order", "1,200 orders", "0.5", "Tue")
    with speaking("de"):
        assert sample() == ("1 Auftrag", "1.200 Aufträge", "0,5", "Di")
        assert tr("Sent: {what}", what="{x}") == "Gesendet: {x}"
    with speaking("zh"):
        assert sample() == ("1 个订单", "1,200 个订单", "0.5", "周二")
