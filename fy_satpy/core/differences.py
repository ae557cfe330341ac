"""A difference has the unit of its quantity, and often its standard name, but neither its zero nor its range."""

import re
from collections.abc import Hashable, Mapping

_DIFFERENCE = re.compile(r"diff(?!use)|delta|bias|anom|std|deviation|uncert|error|btd", re.IGNORECASE)


def is_named_a_difference(attrs: Mapping[Hashable, object]) -> bool:
    return bool(_DIFFERENCE.search(f"{attrs.get('name')} {attrs.get('long_name')}"))
