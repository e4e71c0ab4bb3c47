"""The words that users' files are written in, from the data files beside this one.

`exact.toml` holds the headers that are always believed, and `patterns.toml` says which ideas make
up any other header. There is a file for each language; `en.toml` explains its tables.
"""

import tomllib
import unicodedata
from functools import cache
from importlib.resources import files
from typing import Any

_LANGUAGES = ("en", "es", "pt", "de", "fr", "nl", "it")


@cache
def word_file(name: str) -> dict[str, Any]:
    """The content of one of the data files."""
    return tomllib.loads((files(__name__) / f"{name}.toml").read_text(encoding="utf-8"))


def folded(text: str) -> str:
    """Text without its case and accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text).casefold()
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def word_key(text: str) -> str:
    """Text without its case, accents, spacing and punctuation."""
    return "".join(filter(str.isalnum, folded(text)))


@cache
def phrases(table: str, meaning: str) -> tuple[str, ...]:
    """Every language's folded phrases for one meaning, the longest first."""
    lines = (word_file(language).get(table, {}).get(meaning, "") for language in _LANGUAGES)
    found = {folded(word).replace("-", " ") for line in lines for word in line.split()}
    return tuple(sorted(found, key=lambda phrase: (-len(phrase), phrase)))


@cache
def meanings(table: str) -> dict[str, tuple[str, ...]]:
    """The meanings of each word of a table, by its `word_key`. English names every meaning."""
    found: dict[str, tuple[str, ...]] = {}
    for meaning in word_file("en")[table]:
        for key in map(word_key, phrases(table, meaning)):
            found[key] = (*found.get(key, ()), meaning)
    return found


def meaning_of(table: str, text: str) -> str | None:
    """What a whole cell means in one of the tables, if anything."""
    return meanings(table).get(word_key(text[:80]), (None,))[0]
