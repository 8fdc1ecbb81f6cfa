"""Records that stop at an age, the horizon, as returns do at the end of a warranty.

A failure after the horizon H would not have been recorded. So the records say less than they seem
to about a unit with no failure, and may say more about one with a failure:

    running at t > H             it is only known to have lasted until H
    failed in (l, u], l < H < u  its failure was recorded, so it lies in (l, H]
    entered at H or later        no failure of it could have been recorded, so it adds nothing
    failed after H               this contradicts the horizon, and is refused
"""

import numpy as np

from .ages import Ages
from .column import Roles


def apply_horizon(ages: Ages, horizon: float, roles: Roles, notes: list[str]) -> Ages:
    """The ages as far as the records vouch for them."""
    counted = ages.counts > 0
    running = counted & ages.running
    ends_later = counted & ~ages.running & (ages.upper > horizon)
    column = roles.get("time") or roles.get("upper") or roles["end"]
    column.refuse(
        ends_later & (np.maximum(ages.lower, ages.entry) >= horizon),
        f"is a failure after the horizon of {horizon:.12g}, when none should have been recorded",
        {"if": "failures were recorded for longer", "horizon": ...},
        {"if": "the row is no unit", "skip": ...},
    )
    unseen = running & (ages.entry >= horizon)
    censored = ages.counts[running & ~unseen & (ages.lower > horizon)].sum()
    notes.append(f"units censored at the horizon of {horizon:.12g}: {censored:.0f}")
    if ends_later.any():
        notes.append(f"intervals of failure that were cut at the horizon: {ends_later.sum()}")
    if unseen.any():
        notes.append(f"rows that entered at the horizon or later, and add nothing: {unseen.sum()}")
    return Ages(
        lower=np.minimum(ages.lower, horizon),
        upper=np.where(ends_later, horizon, ages.upper),
        counts=np.where(unseen, 0, ages.counts),
        entry=ages.entry,
    )
