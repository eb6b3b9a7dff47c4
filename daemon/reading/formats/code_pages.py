"""Which code page some bytes are in. Most are valid in several, so this asks in which they are words."""

import codecs
import re
from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import NamedTuple

LATIN = (
    "äöüß", "àâæçéèêëîïôœùûüÿ", "áéíñóúüºª", "áâãàçéêíóôõúºª", "àèéìíòóù", "åäöé", "æøåé", "áðéíóúýþæö", "äõöüšž",
    "ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž", "çğıöşüâîûi̇",
    "ąčęėįšųūž", "āčēģīķļņšūž",
)  # fmt: skip
LATIN_ALPHABETS = [set(letters) for letters in LATIN]
WORD = re.compile(r"[A-Za-z\x80-\U0010ffff]+")
# Signs that may touch a word, and those that stand only beside numbers and spaces.
SIGNS = re.compile(
    r"[\xa0\xad–—‘’‚“”„«»…•·´]|^[€£¥§©°±×÷¼½¾µØø¿¡№]$|^[°µØ¿¡](?=[A-Za-z])|(?<=[A-Za-z])[®™°²€]$|(?<=m)³$"
)
SAMPLE_WORDS = 2000


class CodePage(NamedTuple):
    """`regions` are the time zones in which Excel saves in it, and `misfit` is how far words are from its languages."""

    name: str
    regions: str
    misfit: Callable[[list[str]], float]


def _latin(words: list[str]) -> float:
    def fits(part: str) -> bool:
        accents = {letter for letter in part.lower() if not letter.isascii()}
        is_cased = not re.search(r"[A-Z]", part[1:]) or part.replace("ß", "").isupper() or not _has_hump(part)
        runs_on = re.search(r"[^\x00-\x7f]{5}", part) or (len(part) > 2 and not re.search("[A-Za-z]", part))
        if accents and len(part) == 1:
            return part in "àÀåÅèÈéÉóòúýíøö"
        return not accents or (any(accents <= alphabet for alphabet in LATIN_ALPHABETS) and is_cased and not runs_on)

    return sum(not all(map(fits, SIGNS.sub(" ", word).split())) for word in words) / len(words)


def _has_hump(word: str) -> bool:
    """A small letter before a capital, one of them with an accent."""
    return any(a.islower() and b.isupper() and not (a + b).isascii() for a, b in pairwise(word))


def _alphabet(letters: str, commonest: str) -> Callable[[list[str]], float]:
    """For scripts that do not mix with Latin letters. Their commonest letters make up over half of any text."""

    def misfit(words: list[str]) -> float:
        parts = [part for word in words for part in SIGNS.sub(" ", word).split() if not part.isascii()] or ["?"]
        text = "".join(parts).lower()
        if sum(letter in commonest for letter in text) < 0.45 * len(text) or max(map(len, parts)) < 2:
            return 1
        return sum(not re.fullmatch(f"[{letters}]+", part.lower()) or _has_hump(part) for part in parts) / len(parts)

    return misfit


def _characters(codec: str, *everyday: tuple[int, int], needs_above: int = 0) -> Callable[[list[str]], float]:
    """For scripts of two bytes a character, whose standards keep signs and everyday characters in ranges of codes."""

    def misfit(words: list[str]) -> float:
        characters = {character for word in words for character in word if not character.isascii()}
        codes = [int.from_bytes(character.encode(codec, "ignore")) for character in characters]
        if len(codes) >= 5 and max(codes) <= needs_above:
            return 1
        rare = sum(not any(low <= code <= high for low, high in everyday) for code in codes) / max(1, len(codes))
        return max(0, rare - 0.15) if len(codes) >= 5 else rare

    return misfit


CENTRAL = "Warsaw Prague Bratislava Budapest Ljubljana Zagreb Bucharest Sarajevo Belgrade Tirane"
CYRILLIC = "Moscow Kyiv Kiev Minsk Sofia Skopje Yekaterinburg Novosibirsk Samara Almaty"
PAGES = {
    "cp1252": CodePage("Windows-1252", "", _latin),
    # Korean read as GBK stops at C8.
    "gb18030": CodePage(
        "GBK",
        "Shanghai Urumqi Singapore",
        _characters("gb2312", (0xA1A1, 0xA3FE), (0xB0A1, 0xD7FE), needs_above=0xC8FE),
    ),
    "cp1250": CodePage("Windows-1250", CENTRAL, _latin),
    "cp1254": CodePage("Windows-1254", "Istanbul Baku", _latin),
    "cp1257": CodePage("Windows-1257", "Riga Vilnius Tallinn", _latin),
    "cp1251": CodePage("Windows-1251", CYRILLIC, _alphabet("а-яёіїєґўјљњћђџ", "оеаинтсрвлкі")),
    "cp1253": CodePage("Windows-1253", "Athens Nicosia", _alphabet("α-ωά-ίόύώϊϋΐ", "αάοόιίεέτνσςηρ")),
    "cp1255": CodePage("Windows-1255", "Jerusalem", _alphabet("א-ת", "יוהלארתמבש")),
    "cp1256": CodePage("Windows-1256", "Riyadh Dubai Cairo Tehran Baghdad Amman", _alphabet("ء-يپچژکگ", "اليمونرتبة")),
    "cp1258": CodePage("Windows-1258", "Ho_Chi_Minh Saigon", lambda words: 0.4),
    "cp874": CodePage("Windows-874", "Bangkok", lambda words: 0.4),
    "cp950": CodePage("Big5", "Taipei Hong_Kong Macau", _characters("cp950", (0xA140, 0xA1FE), (0xA440, 0xC67E))),
    "cp932": CodePage("Shift-JIS", "Tokyo", _characters("cp932", (0x8140, 0x8396), (0x889F, 0x9872))),
    "cp949": CodePage("EUC-KR", "Seoul", _characters("euc_kr", (0xA1A1, 0xA3FE), (0xB0A1, 0xC8FE))),
}
USUAL = ("cp1252", "gb18030")


def likely_pages(sample: bytes, known: Iterable[str], timezone: str) -> tuple[str | None, dict[str, str]]:
    """The code page to read it in, if one stands out; and if that is not sure, a word in each that it could be."""
    texts: dict[str, str] = {}
    for codec in sorted(PAGES, key=lambda codec: timezone.rpartition("/")[2] not in PAGES[codec].regions.split()):
        text = codecs.getincrementaldecoder(codec)("replace").decode(sample)
        if "\ufffd" not in text and text not in texts.values() and not text.isascii():
            texts[codec] = text
    names = [name for name in known if len(name) > 1 and not name.isascii()]
    hits = {
        codec: sum(name in lower for name in names)
        for codec, lower in zip(texts, map(str.lower, texts.values()), strict=True)
    }
    most = max(hits.values(), default=0)
    words = {codec: _words(text) for codec, text in texts.items() if hits[codec] == most}
    if most and len(words) == 1:
        return next(iter(words)), {}
    misfits = {codec: PAGES[codec].misfit(its) for codec, its in words.items()}
    home = next((codec for codec in misfits if timezone.rpartition("/")[2] in PAGES[codec].regions.split()), None)
    if home:
        misfits[home] = max(0, misfits[home] - 0.4)
    least = min(misfits.values(), default=1)
    fitting = [codec for codec, misfit in misfits.items() if misfit <= least + 0.01]
    if len(fitting) == 1 and least <= 0.1:
        return fitting[0], {}
    preferred = [codec for codec in fitting if codec == home or codec in USUAL]
    chosen = preferred[0] if preferred and (least < 0.4 or most) else None
    shown = fitting if least < 0.4 or chosen else []
    return chosen, {codec: _telling_word(words[codec], [words[other] for other in shown]) for codec in shown}


def _words(text: str) -> list[str]:
    return [word for word in dict.fromkeys(WORD.findall(text)) if not word.isascii()][:SAMPLE_WORDS]


def _telling_word(words: list[str], rivals: list[list[str]]) -> str:
    shared = set(words).intersection(*rivals)
    return next((word for word in words if word not in shared), words[0])
