"""Units as people write them in a spreadsheet, spelled as expressions need them: "N-m" and "N M" as "N*m"."""

import re
from functools import lru_cache
from itertools import product

from ...model.errors import ModelError
from ...model.expressions.grammar import Number, parse
from ...model.expressions.units import LENGTH, UNITS, Dimension

_OTHER_WORDS = {
    "s": "secs sek сек",
    "ms": "msec msecs millisecond milliseconds",
    "us": "usec μsec microsecond microseconds",
    "min": "mins",
    "h": "hr hrs hours",
    "deg": "degs",
    "rad": "rads",
    "rev": "revs revolution revolutions turns",
    "um": "micron microns",
    "in": "inches",
    "ft": "foot feet",
    "lb": "lbs pound pounds",
    "kN": "kilonewton kilonewtons",
    "Nm": "Нм",
    "kNm": "кНм",
    "N*cm": "Ncm",
    "MN*m": "MNm",
    "Nm*s": "Nms",
    "kg*m^2": "kgm2",
    "lbf*ft": "ftlb ftlbs ftlbf lbft lbfft",
    "lbf*in": "inlb inlbs inlbf lbin lbfin",
}
_WORDS = {word: word for word in UNITS} | {"RPM": "rpm"}
_WORDS |= {word: unit for unit, words in _OTHER_WORDS.items() for word in words.split()}
_UNKNOWN = ("mPa", "MJ", "MHz", "mHz", "Mg", "nN")  # but for their capitals, some would pass as known units
_SIGNS = str.maketrans(
    {"²": "2", "³": "3", "¹": "1", "⁻": "-"} | dict(zip("−–‐‑·⋅∙•×µº˚", "----*****μ°°", strict=True))
)
_FACTOR = re.compile(r"([*/ ._-]?)(°|[^\W\d_]+)(?:(?:\^|\*\*)?(-?[1-4])|\^\((-?[1-4])\))?")
_LONGEST_UNIT = 40


@lru_cache(maxsize=1024)
def readings(text: str, *, trust_capitals: bool = True) -> tuple[str, ...]:
    """Return each unit that a text may mean: none if it is no unit, and two for "mn", which is mN or MN."""
    if not 0 < len(text) <= _LONGEST_UNIT:
        return ()
    text = " ".join(text.translate(_SIGNS).split()).removesuffix(".")
    text = re.sub(r"(?i)[ _]per[ _]|_(?=s(?:ec)?2?$)", "/", text)
    text = re.sub(r"\.? ?([*/]) ?", r"\1", text).replace(" - ", "-").replace(". ", " ")
    if re.fullmatch(r"(?i)(?:1|r|u|tr|obr|giri)?/min", text):
        return (text if dimension_of(text) is not None else "1/min" if text[0] in "1/" else "rpm",)
    if not (factors := _factors(text)):
        return ()
    choices = [
        [
            f"{sign}{unit}{power}"
            for unit in _meanings(word, trust_capitals)
            if not ("*" in unit and (power or sign == "/"))
        ]
        for sign, word, power in factors
    ]
    found = (_with_pounds_force("".join(choice)[1:]) for choice in product(*choices))
    return tuple(unit for unit in found if dimension_of(unit) is not None)


@lru_cache(maxsize=1024)
def dimension_of(unit: str) -> Dimension | None:
    """Return the dimension of a unit that is spelled as in expressions, and None for any other text."""
    try:
        amount = parse(f"1 {unit}")
    except ModelError:
        return None
    return amount.dimension if isinstance(amount, Number) else None


def is_same_unit(one: str, other: str) -> bool:
    if None in (dimension_of(one), dimension_of(other)):
        return one == other
    return parse(f"1 {one}") == parse(f"1 {other}")


def _factors(text: str) -> list[tuple[str, str, str]]:
    """Return the sign, the word and the power of each factor, or nothing if the text is no such product."""
    factors: list[tuple[str, str, str]] = []
    at = 0
    while at < len(text):
        if not (found := _FACTOR.match(text, at)) or bool(found[1]) != bool(factors):
            return []
        if factors and factors[-1][0] == "/" and found[1] not in "*/":  # in "N/m s", the s may be above or below
            return []
        power = found[3] or found[4]
        if power == "1":  # "m1" is a name
            return []
        factors.append(("/" if found[1] == "/" else "*", found[2], f"^{power}" if power else ""))
        at = found.end()
    return factors


def _meanings(word: str, trust_capitals: bool) -> list[str]:
    if trust_capitals and word in _WORDS:
        return [_WORDS[word]]
    if word in _UNKNOWN:
        return []
    return list(dict.fromkeys(unit for known, unit in _WORDS.items() if known.lower() == word.lower()))


def _with_pounds_force(unit: str) -> str:
    """A pound times a length is always a torque."""
    words = unit.split("*")
    others = [dimension_of(word) for word in words if word != "lb"]
    is_torque = len(words) == 2 and others == [LENGTH.dimension]
    return unit.replace("lb", "lbf") if is_torque else unit
