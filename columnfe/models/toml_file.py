"""Reading a TOML file, with advice on the mistakes that people make in typing one."""

import json
import re
import tomllib
from pathlib import Path
from typing import Any

from columnfe.errors import InputError
from columnfe.models.text import read_partly, refuse_undecoded

MAX_BYTES = 20_000_000
_ADVICE = {
    r"[“”„\u2018\u2019]": 'Use straight quotes: ".',
    r'"[^"]*\\': "Write a path with / in place of \\.",
    r"=\s*[-+]?\d+,\d": "Write decimals with a point, and no thousands separator.",
    r"=\s*[-+]?\.\d": "A number needs a digit before its point.",
    r"=\s*(True|TRUE|False|FALSE)\b": "Write true and false in lower case.",
    r"=\s*[-+]?[\d.]+\s*[^\d\s.#]": 'A number with a unit needs quotes, as in "3.5 m".',
    r"=\s*(?!true|false)[^\W\d]": "Text needs quotes.",
}


def read_toml(path: Path) -> dict[str, Any]:
    if path.suffix.casefold() == ".inp":
        raise InputError(f"{path} is an Abaqus deck, and this needs a case file. Only run takes a deck.")
    text = read_partly(path, MAX_BYTES)
    try:
        tables = _parsed(text)
    except tomllib.TOMLDecodeError as error:
        number = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(number[1]) - 1].strip()[:100] if number else ""
        refuse_undecoded(path, text, line or text)
        is_repeated = "overwrite" in str(error) or "twice" in str(error)
        advice = next((advice for slip, advice in _ADVICE.items() if re.search(slip, line)), "")
        advice = "It is given twice." if is_repeated else advice
        shown = f", in `{line}`" * (bool(line) and line.isprintable())
        raise InputError(f"{path} is not valid TOML: {error}{shown}. {advice}".strip()) from None
    except RecursionError:
        raise InputError(f"{path} has lists or tables that are nested too deeply") from None
    if not text.isascii():
        refuse_undecoded(path, text, json.dumps(tables, ensure_ascii=False, default=str))
    return tables


def _parsed(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        # Text that is copied from a page has no-break spaces, and files that are joined have inner marks.
        return tomllib.loads(re.sub("[\xa0\u2000-\u200b\u202f\u3000\ufeff]", " ", text))
