"""A colour for each technology."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.colors import to_hex, to_rgb

# From Paul Tol's and from Okabe and Ito's schemes for colour-blind readers, dark and light in turn.
COLOURS = (
    *("#332288", "#E69F00", "#117733", "#56B4E9", "#882255"),
    *("#44AA99", "#CC6677", "#AAAAAA", "#AA4499"),
)
# Further colours. Not every reader can tell them apart, so areas in them are also hatched.
_FURTHER = (
    *("#0072B2", "#D55E00", "#999933", "#664422", "#B39DDB", "#004D40", "#EE3377", "#7FC060"),
    *("#3A3A3A", "#F4A088", "#7755DD", "#B07A4A", "#00D0D0", "#B01515", "#6B8299", "#556B00"),
    *("#E878E0", "#20A830"),
)


def colours_of(names: Sequence[str], given: Mapping[str, str]) -> dict[str, str]:
    """A colour for each name: the ``given`` one, or else a default that resembles no given one.

    Once the defaults are used up, they repeat in a lighter and then a darker shade.
    """
    rgb = np.array([to_rgb(colour) for colour in COLOURS + _FURTHER])
    taken = [to_rgb(colour) for name, colour in given.items() if name in names]
    free = [
        default for default in rgb if all(np.linalg.norm(default - other) > 0.15 for other in taken)
    ]
    free = free or list(rgb)
    colours = {}
    for number, name in enumerate(name for name in names if name not in given):
        turn, place = divmod(number, len(free))
        default = free[place]
        colours[name] = to_hex(tuple((default, 0.3 + 0.7 * default, 0.65 * default)[turn % 3]))
    return {name: given.get(name) or colours[name] for name in names}


def ink_on(colour: Any) -> str:
    """White or near-black, whichever is legible as text or hatching on ``colour``."""
    return "white" if np.dot(to_rgb(colour), (0.3, 0.6, 0.1)) < 0.55 else "#222222"
