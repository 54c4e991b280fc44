from typing import Any

from hantadash.words.verdict import verdict as _verdict


def verdict(*given: Any) -> dict[str, str]:
    return _verdict(*given)._asdict()
