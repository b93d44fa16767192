"""Units of time as people write them: in a title, in a caption, in a column of their own, or beside a number."""

import re
from functools import lru_cache
from typing import NamedTuple

from fjsp.io.tables.words import HEADERS, fold, index, is_number, meaning, word_set

SECONDS = {"ms": 0.001, "s": 1, "min": 60, "h": 3_600, "d": 86_400}
UNIT_WORDS = index(
    {
        "ms": "ms msec millisecond milliseconds",
        "s": "s sec secs second seconds sek sekunden secondes segundos 秒",
        "min": "min mins minute minutes minuten minutos minuti 分 分钟 分鐘",
        "h": "h hr hrs hour hours hur stunde stunden heure heures hora horas 小时 小時",
        "d": "d day days tage 天",
    }
)
PIECES = word_set("pc pcs pce piece pieces part parts unit units item items ea each qty quantity stk stück 件 个 個")
MASSES = word_set("kg kgs g t lb lbs oz ton tons tonne tonnes grams kilograms pounds 千克 公斤 克 吨")
_LOTS = word_set("lot batch order job operation op step setup changeover 批 次")  # a time for each is a plain time
OTHER_TIMES = word_set("week weeks wk wks wochen month months year years shifts cmin tmu 周 月")
_QUALIFIERS = word_set(
    "in decimal dec planned plan est estimated standard net total avg average mean actual optional approx "
    "nominal time times duration processing run changeover setup date delivery deadline due"
)
_ALSO_WORDS = word_set("day d s second week month year shifts 天 周 月")  # which say nothing of units in a caption
_SHORT = {"pph": "pcs/h", "uph": "pcs/h", "each": "/pc"}
_COLONS = {"h": re.compile(r"\[?(hh?|hrs?)\]?:(mm?|min)(:(ss?|sec))?"), "min": re.compile(r"\[?(mm?|min)\]?:(ss?|sec)")}
_FORMAT = re.compile(r"(\[[a-z]{1,2}\]|\b[a-z]{1,3})(:[a-z]{1,3}){1,2}")
_CHINESE = "|".join(sorted((word for word in (*UNIT_WORDS, *PIECES) if word > "⺀"), key=len, reverse=True))
_TOKEN = re.compile(rf"[0-9]+|[/每]|{_CHINESE}|[a-zà-ÿ]+|(?:(?!{_CHINESE}|每)[^\W\d_a-zà-ÿ])+|%")
_BRACKET = re.compile(r"[(\[{【]([^()\[\]{}【】]*)[)\]}】]")
_JOINED = re.compile(  # as in setuphours and timeperpiece
    r"(.*(?:time|setup|run|duration|changeover|wait|travel|mtbf|mttf|mttr|due|release|zeit|dauer))"
    r"(?:in)?(hours|hrs?|h|minutes|mins?|seconds|secs?|days)?(?:(per)(piece|part|unit|pc|item))?"
)
_STATED = re.compile(
    r"\b(?:in|units?\s*[:=])\s*([^\s,;]+(?:\s*(?:/|per\b)\s*[^\s,;]+)?)|[单單]位\s*[:=为]?\s*([^\s,;]+)"
)
_AFTER_TIMES = re.compile(r"(?:^(?=..)|(?:时间|times?|durations?|changeovers?|set-?ups?)[\s_,:/-]+)(\w+)\.?$")
_NUMBER = r"[0-9](?:[0-9.,'’]*[0-9])?|[.,][0-9]+"
_WITH_UNIT = re.compile(rf"({_NUMBER})\s*([^\W\d_].*)")
_ISO = re.compile("p(?:{0}d)?(?:t(?:{0}h)?(?:{0}m)?(?:{0}s)?)?".format(r"([0-9]+(?:\.[0-9]+)?)"))  # as in PT1H30M
_PARTS = re.compile(  # as in 1 h 30 min, 1h30 and 0 days 01:30:00
    r"(?:([0-9]+) ?(?:days?|d|天),? ?)?(?:([0-9]+) ?(?:hours?|hrs?|h|小时|:) ?)?"
    r"(?:([0-9]+) ?(?:minutes?|mins?|m|分钟?|:|(?<=[h:][0-9]{2})$) ?)?"
    r"(?:([0-9]+(?:\.[0-9]+)?) ?(?:seconds?|secs?|s|秒|(?<=:[0-9]{2})$))?"
)
_CLOCK = re.compile(r"([0-9]{1,9}):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]{1,9})?))?")


class Unit(NamedTuple):
    """What a text says of some times. It is false where the text says nothing."""

    time: str | None = None  # a key of `SECONDS`
    pieces: float | None = None  # that one time is for, where it is not for the whole lot
    is_rate: bool = False  # the number counts pieces in that time
    before_colon: str | None = None  # "h" for h:mm, and "min" for mm:ss
    unknown: str = ""  # words that stand where a unit would, and are not understood

    def __bool__(self) -> bool:
        return any(self)

    def __str__(self) -> str:
        formats = {"h": "h:mm", "min": "mm:ss"}
        time = formats[self.before_colon] if self.before_colon else self.time or self.unknown or "plain numbers"
        if self.is_rate:
            return f"pieces/{time}"
        return time + ("" if self.pieces is None else "/piece" if self.pieces == 1 else f"/{self.pieces:g} pieces")

    @property
    def has_scale(self) -> bool:
        return bool(self.time or self.before_colon or self.unknown)

    def over(self, other: "Unit") -> "Unit":
        """With what it leaves open taken from the other."""
        scale = self if self.has_scale else other
        return scale._replace(pieces=self.pieces or other.pieces)


@lru_cache(maxsize=4_096)
def parse_unit(text: str) -> Unit:
    """Of a text that is nothing but a unit, such as "min", "H/100 pcs", "pcs per hour" or "mm:ss"."""
    text = re.sub(r"(?<=[a-z])\(s\)", "s", fold(text[:100])).strip("() ")  # as in Hour(s)
    for before_colon, pattern in _COLONS.items():
        if found := pattern.match(text):
            return Unit(before_colon=before_colon).over(parse_unit(text[found.end() :]))
    unit = _of_words(_TOKEN.findall(_SHORT.get(text, text)))
    return Unit(unknown=text) if unit is None else unit


def _of_words(words: list[str]) -> Unit | None:
    """Each word is a time (T), a piece (P), a lot (L), a number (N) or "per" (/)."""
    words = ["/" if word in ("per", "pro", "每") else word for word in words]
    if len(words) > 1 and words[-2] == "/" and words[-1] in _LOTS:
        words = words[:-2]
    words = [word for word in words if word not in _QUALIFIERS]
    shape = "".join(_kind(word) for word in words).rstrip("/")
    time = next((UNIT_WORDS[word] for word in words if word in UNIT_WORDS), None)
    if shape in ("P/T", "/T"):
        return Unit(time, 1, is_rate=True)
    if re.fullmatch("T?(/(N|P|NP))?", shape):
        count = next((float(word) for word in words if word.isdecimal()), 1.0)
        return Unit(time, count if "/" in shape else None) if count else None
    return Unit(time, 1) if shape == "TP" and words[-1] == "each" else None


def _kind(word: str) -> str:
    kinds = {"T": word in UNIT_WORDS, "P": word in PIECES, "N": word.isdecimal(), "/": word == "/"}
    return next((kind for kind, fits in kinds.items() if fits), "?")


@lru_cache(maxsize=4_096)
def split_title(title: str) -> tuple[str, Unit]:
    """What a title names, and its unit: "SetupHours" and "setup [H]" are both "setup", in hours."""
    spaced = fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title[:200]))
    unit = Unit(pieces=1) if "单件" in spaced else Unit()
    if (found := _FORMAT.search(spaced)) and (shown := parse_unit(found[0])).before_colon:
        unit, spaced = shown.over(unit), spaced.replace(found[0], " ")
    for bracket in _BRACKET.findall(spaced):
        if not meaning(bracket, HEADERS) or parse_unit(bracket).time:  # a title may be given in two languages
            unit = parse_unit(bracket).over(unit)
    words = _TOKEN.findall(_BRACKET.sub(" ", spaced))
    if words and (joined := _JOINED.fullmatch(words[-1])):
        words[-1:] = filter(None, joined.groups())
    stem, rest = _outside_brackets(words)
    return "".join(stem), unit.over(rest)


def _outside_brackets(words: list[str]) -> tuple[list[str], Unit]:
    for at, word in enumerate(words):
        starts_one = word in UNIT_WORDS or word in PIECES or word in _SHORT or word in ("/", "per")
        is_slash = word == "/" and _kind("".join(words[at + 1 :])) == "T"  # time/min is in minutes, and no rate
        names_times = at == 0 and not _QUALIFIERS.isdisjoint(words[1:2])  # as in "Hours setup"
        if starts_one and not names_times and (len(word) > 1 or len(words) > 1 or not word.isascii()):
            unit = parse_unit(" ".join(words[at + is_slash :]))
            if not unit.unknown or word in ("/", "per"):
                return words[: at - (words[at - 1 : at] == ["in"])], unit
    for word in words:
        if word in OTHER_TIMES or (word in UNIT_WORDS and len(word) > 1):
            return [other for other in words if other not in (word, "in")], parse_unit(word)
    return words, Unit()


def units_in_caption(caption: str) -> set[Unit]:
    """As in "Changeover (hours)", "All times in minutes" and "Unit: h". Other words are passed over."""
    text = fold(caption[:300])
    phrases = [*_BRACKET.findall(text), *("".join(found) for found in _STATED.findall(text))]
    phrases += _AFTER_TIMES.findall(text)
    units = (parse_unit(phrase.strip(".)]")) for phrase in phrases if phrase not in _ALSO_WORDS)
    return {unit for unit in units if unit.time or unit.before_colon or unit.unknown in OTHER_TIMES}


def split_cell(cell: str) -> tuple[str, Unit] | None:
    """The number and the unit of "90 min". Of several parts, as in "1 h 30 min", the number is of seconds."""
    text = fold(cell[:100])
    single = _WITH_UNIT.fullmatch(text)
    if single and not (unit := parse_unit(single[2])).unknown:
        return single[1], unit
    if (seconds := _sum_of_parts(text)) is not None:
        return f"{seconds:.4f}", Unit("s")
    return (single[1], unit) if single else None


def _sum_of_parts(text: str) -> float | None:
    """In seconds. A part on its own is not enough, as "90 m" may be anything."""
    iso = _ISO.fullmatch(text)
    found = iso or (_PARTS.fullmatch(text) if re.search(r"[^\d:. ]", text) else None)
    parts = [pair for pair in zip(found.groups(), (86_400, 3_600, 60, 1), strict=True) if pair[0]] if found else []
    return sum(float(part) * size for part, size in parts) if len(parts) >= (1 if iso else 2) else None


def clock_parts(cell: str) -> list[float] | None:
    """The two or three numbers of a duration such as 1:30 or 1:30:00."""
    found = _CLOCK.fullmatch(fold(cell[:40])) if ":" in cell or "：" in cell else None
    return found and [float(part) for part in found.groups() if part]


def clock_seconds(parts: list[float], before_colon: str = "h") -> float:
    """Each part counts a sixtieth of the one before."""
    return sum(part * SECONDS[before_colon] / 60**place for place, part in enumerate(parts))


def has_unit(cell: str) -> bool:
    """Whether it is a duration with its unit beside it."""
    return bool((found := split_cell(cell)) and found[1].time)


def is_for_the_lot(cell: str) -> bool:
    """Whether it says so itself, as "8 h/lot" does."""
    words = _TOKEN.findall(fold(cell[:100]))
    return len(words) > 1 and words[-2] in ("/", "per", "pro", "每") and words[-1] in _LOTS


def is_duration(cell: str) -> bool:
    """Whether it is written as one, whatever its value."""
    return is_number(cell) or has_unit(cell) or bool(clock_parts(cell))


def is_mass(text: str) -> bool:
    """Of a title such as "Weight (kg)", or a cell such as "480 kg"."""
    return not MASSES.isdisjoint(_TOKEN.findall(fold(text[:200])))
