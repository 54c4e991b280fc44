"""A message in the page's words."""

from collections.abc import Mapping

from hantadash.inputs import Either, Message, Name


def for_the_page(words: str, labels: Mapping[str, str], *, opens: bool = True) -> str:
    """A label stands in quotes, unless it `opens` the sentence. Plain text is left as it is."""
    if isinstance(words, Name) and words in labels:
        return labels[words] if opens else f"“{labels[words]}”"
    if isinstance(words, Either):
        return words.page
    if not isinstance(words, Message):
        return words
    blanks = dict(words.blanks)
    for blank, value in blanks.items():
        if isinstance(value, str):
            first = opens and words.template.startswith(f"{{{blank}}}")
            blanks[blank] = for_the_page(value, labels, opens=first)
    return words.template.format_map(blanks)
