"""What the names of a meter's channels say: which way energy flows, and which is the load."""

import re

_EXPORT = re.compile(
    r"export|inje[ck]|inyec|feed|einspeis|terug|return|produ[ckz]|erzeug|genera|surplus|imm[ei]ss"
    r"|oddan|received|discharg|solar|(?<![a-z])pv(?![a-z])|(?<![\d.])2\.8\.\d|(?<![a-z])a-(?!\w)"
    r"|(?<!\w)-[ap](?![a-z])|tuotanto|exced|vertid|売電|発電|上网",
    re.IGNORECASE,
)
_TARIFF = re.compile(
    r"tar[iy]f|night|nacht|nuit|peak|spitz|pleine|creuse|punta|valle|llano|fascia|laag|hoog|normaal"
    r"|(?<![^\W_])(?:day|rate|high|low|tag|dag|natt|jour|dal|noc|yö|päivä|[hnv]t|h[pc]|[tfp]\d)"
    r"(?![^\W\d_])|[12]\.8\.[1-9]|昼|夜|峰|谷",
    re.IGNORECASE,
)
_REACTIVE = re.compile(r"r[eé]a[ck]ti|blind|varh?(?![a-z])|indu[ck]ti|capaciti", re.IGNORECASE)
_ENERGY = re.compile(r"(?<![a-z])(?:[kmg]?wh?|[mg]j)(?![a-z])", re.IGNORECASE)
_IDENTIFIER = re.compile(
    r"meter|z(?:ä|ae)hler|house|home|building|customer|client|site|station|sensor|device|entity"
    r"|channel|kanal|zone|node|bus|region|area|plant|turbine|unit|scenario|member|^id$",
    re.IGNORECASE,
)


def is_export(name: str) -> bool:
    """Whether a heading or a kind of rows names energy that the site makes or feeds in."""
    return bool(_EXPORT.search(name))


def is_tariff(name: str) -> bool:
    """Whether a heading or a kind of rows names a tariff's period, such as the night."""
    return bool(_TARIFF.search(name))


def is_identifier(heading: str) -> bool:
    """Whether a column's numbers name things, such as meters, and so are no times or values."""
    return bool(_IDENTIFIER.search(heading))


def load_rank(kind: str) -> tuple[bool, ...]:
    """The rank of a kind of rows as the load: active power that is drawn, as energy, is first."""
    return is_export(kind), bool(_REACTIVE.search(kind)), not _ENERGY.search(kind)
