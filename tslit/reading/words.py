"""The words of the calendar, in the languages that the reader knows."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

MONTHS = [
    "january february march april may june july august september october november december",
    "januar februar marz april mai juni juli august september oktober november dezember",
    "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
    "januari februari maart april mei juni juli augustus september oktober november december",
    "januari februari mars april maj juni juli augusti september oktober november december",
    "januar februar marts april maj juni juli august september oktober november desember",
]
ODD_MONTHS = {"mrz": 3, "mrt": 3, "janner": 1}
WEEKDAYS = re.compile(r"(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?")
FILLERS = {"st", "nd", "rd", "th", "er", "of", "de", "del", "г"}
MARKERS = {
    "Q": "q qtr quarter k kv kvartal quartal t trim trimestre",
    "M": "m",
    "W": "w wk week kw v",
    "H": "h s",
}
HEADINGS = {
    "year": "year years yr yy yyyy ar aar jahr annee an ano anno jaar vuosi rok yıl год 年 년",
    "quarter": "quarter qtr kvartal quartal trimestre kwartaal",
    "month": "month months mon mo mm manad maned monat mois mes mese maand kuukausi miesiac mesic "
    "месяц 月 월",
    "week": "week wk vecka uge uke woche kw semaine semana",
    "day of year": "doy yday jday dayofyear day_of_year day_of_the_year year_day julian_day "
    "julianday ordinal_day tag_des_jahres tag_im_jahr jour_de_l_annee dia_del_ano dia_juliano",
    "day": "day dy dd day_of_month dag tag jour dia giorno paiva dzien день 日 일",
    "hour": "hour hr hh hhmm hour_ending timme stunde uhrzeit heure hora ora uur",
    "minute": "minute",
    "season": "season seas saison jahreszeit estacion stagione sasong half semester dekad pentad",
    "date": "date dates datum dato data fecha datetime timestamp time t tid zeit period periode "
    "periodo time_period observation_date ref_date yyyymm yyyymmdd yearmonth year_month ds дата",
}


def plain(text: str) -> str:
    """Lower-case words without accents or punctuation.

    >>> plain(" <Månad> (2)")
    'manad 2'
    """
    letters = unicodedata.normalize("NFKD", text.casefold())
    letters = "".join(c for c in letters if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", letters))


@lru_cache(maxsize=1024)
def month_number(word: str) -> int | None:
    """The month that a name or its abbreviation stands for.

    >>> month_number("Okt."), month_number("février"), month_number("jui")
    (10, 2, None)
    """
    word = plain(word)
    found = {
        number
        for names in MONTHS
        for number, name in enumerate(names.split(), 1)
        if len(word) >= 3 and name.startswith(word)
    }
    return found.pop() if len(found) == 1 else ODD_MONTHS.get(word)


@lru_cache(maxsize=1024)
def season_middle(word: str) -> int | None:
    """The middle one of three successive months that are given by their initials.

    >>> season_middle("DJF"), season_middle("NDJ"), season_middle("ABC")
    (1, 12, None)
    """
    for names in MONTHS if len(word) == 3 else []:
        initials = "".join(name[0] for name in names.split())
        if (at := (initials[-1] + initials + initials[0]).find(word.lower())) >= 0:
            return at + 1
    return None


def named_month(word: str) -> int | None:
    """The month that dates a row labelled with a month's name, or with a season such as DJF."""
    return month_number(word) or season_middle(word)


def marker(word: str) -> str | None:
    """The letter for a word that announces a quarter, month, week or half-year."""
    return next((letter for letter, words in MARKERS.items() if word in words.split()), None)


@lru_cache(maxsize=1024)
def heading(label: str) -> str | None:
    """The part of a date that a column's label names, if any."""
    word = plain(label).replace(" ", "_")
    if re.fullmatch(r"[^_]+_(date|datum)|date_[^_]+", word):
        return "date"
    return next((part for part, words in HEADINGS.items() if word in _plain_words(words)), None)


def _plain_words(words: str) -> list[str]:
    return unicodedata.normalize("NFKD", words).split()
