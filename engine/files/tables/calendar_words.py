"""The names of months and weekdays in the common European languages."""

from __future__ import annotations

from functools import lru_cache

from engine.files.tables.vocabulary import plain

_MONTHS = """
january february march april may june july august september october november december
januar februar märz april mai juni juli august september oktober november dezember
jänner feber maerz/mrz
janvier février mars avril mai juin juillet août septembre octobre novembre décembre
enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre
janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro
gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre
januari februari maart/mrt april mei juni juli augustus september oktober november december
januar februar marts april maj juni juli augusti september oktober november desember
styczeń luty marzec kwiecień maj czerwiec lipiec sierpień wrzesień październik listopad grudzień
stycznia lutego marca kwietnia maja czerwca lipca sierpnia września października listopada grudnia
leden únor březen duben květen červen/čvn červenec/čvc srpen září říjen listopad prosinec
január február március április május június július augusztus szeptember október november december
ianuarie februarie martie aprilie mai iunie iulie august septembrie octombrie noiembrie decembrie
tammikuu helmikuu maaliskuu huhtikuu toukokuu kesäkuu heinäkuu elokuu syyskuu lokakuu marraskuu \
joulukuu
ocak şubat mart nisan mayıs haziran temmuz ağustos eylül ekim kasım aralık
январь февраль март апрель май июнь июль август сентябрь октябрь ноябрь декабрь
января февраля марта апреля мая июня июля августа сентября октября ноября декабря
"""
_NAMES = [
    (name, number)
    for language in plain(_MONTHS).splitlines()
    for number, names in enumerate(language.split(), 1)
    for name in names.split("/")
]
_WEEKDAYS = plain(
    "monday tuesday wednesday thursday friday saturday sunday montag dienstag mittwoch donnerstag "
    "freitag samstag sonntag lundi mardi mercredi jeudi vendredi samedi dimanche lunes martes "
    "miércoles jueves viernes sábado domingo segunda terça quarta quinta sexta feira lunedì "
    "martedì mercoledì giovedì venerdì sabato domenica maandag dinsdag woensdag donderdag vrijdag "
    "zaterdag zondag"
).split()


@lru_cache(maxsize=1024)
def month_number(word: str) -> int | None:
    """The month that a plain word, whole or cut short, stands for."""
    months = {number for name, number in _NAMES if name == word}
    if not months and len(word) >= 3:
        months = {number for name, number in _NAMES if name.startswith(word)}
    # The Finnish November also begins with "mar".
    return 3 if word == "mar" else months.pop() if len(months) == 1 else None


def is_weekday(word: str) -> bool:
    return len(word) >= 2 and any(name.startswith(word) for name in _WEEKDAYS)
