"""How many random cases the property tests draw."""

import math
import os

IS_THOROUGH = bool(os.environ.get("SURVINET_THOROUGH"))


def seeds(count, first=0):
    """So many with ``run_tests.py --thorough``, and else two fifths of them."""
    return range(first, first + (count if IS_THOROUGH else math.ceil(0.4 * count)))
