"""Users' text, made fit to print."""

import re

# Control characters, and the marks that reorder or break the text around them.
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_PLURALS = ((r"(?<=[^aeiou])ies$", "y"), (r"(x|ch|sh|ss)es$", r"\1"), (r"(?<=\w\w[^isu])s$", ""))


def printable(text: str) -> str:
    """One line of text with every terminal escape spelt out."""
    return _UNPRINTABLE.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def load_text(amount: str, name: str) -> str:
    """An amount of a load that the user has named, such as `1 pallet` or `2 pallets`."""
    if amount == "1":
        singulars = (re.sub(ending, singular, name) for ending, singular in _PLURALS)
        name = next((singular for singular in singulars if singular != name), name)
    return f"{amount} {name}"
