"""Schema of the kinds of technology."""

import math
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from hubfront.errors import Key, suggest
from hubfront.study.schema.blocks import (
    Commitment,
    Flexible,
    FullLoadHours,
    MixShare,
    Shed,
    Shift,
    SizeClasses,
)
from hubfront.study.schema.clock import ClockUse
from hubfront.study.schema.economics import Escalation
from hubfront.study.schema.fields import (
    Efficiency,
    Extensive,
    Intensive,
    Name,
    NetPower,
    Number,
    Positive,
    Ratio,
    Strict,
    TechnologyName,
    Varying,
    VaryingNonNegative,
    VaryingShare,
    refuse,
)
from hubfront.study.schema.lca import NamedItem
from hubfront.study.schema.sizing import Asset
from hubfront.study.schema.tariff_file import TariffFile
from hubfront.study.schema.tariffs import Bill, NetMetering, Peak, Tiers


class Port(NamedTuple):
    """Where a technology meets a carrier: it supplies if ``sign`` is +1, and draws if -1."""

    carrier: str
    node: str | None
    sign: int
    key: Key = ("carrier",)
    """The key within the technology that names the carrier, for messages."""


class AtNode(Asset):
    """A technology that stands at one node, which is any but a line."""

    node: Name | None = None
    """Where it stands, in a study of several nodes."""


class Demand(AtNode):
    """Power that must be supplied. With a size, such as a number of cars, it is per unit."""

    kind: Literal["demand"]
    carrier: Name
    profile: Extensive[NetPower] | None = None
    """Power in each step. Where a series is negative, as a net meter's may be, it feeds in."""
    flexible: Flexible | None = None
    """In place of a profile."""
    shift: Shift | None = None
    shed: Shed | None = None

    @property
    def ports(self) -> dict[str, Port]:
        return {"demand": Port(self.carrier, self.node, -1)}

    @property
    def feed_in(self) -> Port:
        """The port of a negative profile. It is not in `ports`, as most demands never feed in."""
        return Port(self.carrier, self.node, +1)

    @property
    def main(self) -> list[str]:
        """The ports whose sum is the main flow, which variable costs and impacts refer to."""
        return ["demand"]

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        self._exactly_one("profile", "flexible")
        if self.flexible and (self.shift or self.shed):
            refuse("needs a profile, in place of flexible.", "shift" if self.shift else "shed")
        return self


class Trade(Strict):
    """The keys that buying and selling have in common."""

    price: Intensive[Varying] = 0
    """Per unit of energy."""
    max: Extensive[VaryingNonNegative] | None = None
    """The highest power."""
    impacts: dict[Name, Intensive[Varying]] = {}
    """Per unit of energy. A credit is a negative number."""
    item: NamedItem | None = None
    """The item of `lca.file` that gives its impacts."""
    impacts_complete: bool = False
    """Say that a category which is not named is 0 here, and not missing."""


class Purchase(Trade):
    """Buying from a market."""

    imported: bool = True
    """Whether it counts towards `imports` and `grid_dependence`."""
    tiers: Tiers = []
    """Prices by the energy of a month, on top of `price`."""
    peaks: dict[Name, Peak] = {}
    """Demand charges, each under a name of your choice."""


class Sale(Trade):
    """Selling to a market."""

    price_for: dict[TechnologyName, Intensive[Varying]] = {}
    """Other prices for what named technologies supply in the same step."""
    net_metering: NetMetering | None = None
    """Sales that net metering does not credit earn `price`. Without a price, there are none."""


class Market(AtNode):
    """A place to buy or sell a carrier. A size is that of the connection, for both directions."""

    kind: Literal["market"]
    carrier: Name
    buy: Purchase | None = None
    sell: Sale | None = None
    bill: Bill = Bill()
    tariff: TariffFile | None = None
    escalation: Escalation = 0
    """The yearly rise of the whole bill, from year 1."""
    exclusive: bool = False
    """Forbid buying and selling in one step."""
    full_load_hours: FullLoadHours | None = None
    """The full-load hours of the connection, which must have a size."""

    @property
    def trades(self) -> dict[str, Trade]:
        return {way: trade for way, trade in (("buy", self.buy), ("sell", self.sell)) if trade}

    @property
    def ports(self) -> dict[str, Port]:
        return {w: Port(self.carrier, self.node, 1 if w == "buy" else -1) for w in self.trades}

    @property
    def main(self) -> list[str]:
        return list(self.trades)[:1]

    @property
    def has_charges(self) -> bool:
        """Whether its bill is more than prices times energies."""
        return self.bill != Bill() or bool(self.buy and (self.buy.tiers or self.buy.peaks))

    @property
    def clock_use(self) -> ClockUse:
        """Tiers and monthly peaks, minimums and netting go by the months of the local clock."""
        buy, rules = self.buy or Purchase(), self.sell and self.sell.net_metering
        monthly = buy.tiers or any(peak.per == "month" for peak in buy.peaks.values())
        monthly = monthly or bool(rules and rules.netting == "month")
        return ClockUse.DATES if monthly or self.bill.minimum is not None else ClockUse.NONE

    @model_validator(mode="after")
    def _trades(self) -> Self:
        if not self.trades:
            refuse("neither buys nor sells. Add buy, sell or both, such as buy: {price: 0.2}.")
        if self.full_load_hours and not self.is_sized:
            refuse("needs a size to refer to. Give the market one.", "full_load_hours")
        if self.sell and self.sell.net_metering and (self.sell.price_for or not self.buy):
            refuse("needs buy beside sell, and no price_for.", "sell", "net_metering")
        return self


class Switchable(AtNode):
    """A source or converter: a technology that can have on/off rules and an availability."""

    commitment: Commitment | None = None
    availability: Intensive[VaryingNonNegative] = 1
    """The most of the main flow, per unit of size."""
    full_load_hours: FullLoadHours | None = None

    @property
    def switches(self) -> bool:
        """Whether it has an on/off decision. Without a minimum load, idling is as good as off."""
        return self.commitment is not None and self.commitment.min_load > 0

    @model_validator(mode="after")
    def _whole_units(self) -> Self:
        units = self.size.existing / (self.size.step or math.inf)
        if self.switches and not math.isclose(units, round(units)):
            refuse("must be whole units of size.step, for them to be switched.", "size", "existing")
        return self


class Source(Switchable):
    """Supply from outside the system's carriers, such as sun or wind."""

    kind: Literal["source"]
    carrier: Name
    must_take: bool = False
    """Forbid curtailment."""

    @property
    def wears_as_size(self) -> bool:
        """Whether having lost yield is the same as being smaller: no other rule goes by size."""
        return not (self.commitment or self.full_load_hours)

    @property
    def ports(self) -> dict[str, Port]:
        return {"output": Port(self.carrier, self.node, +1)}

    @property
    def main(self) -> list[str]:
        return ["output"]


Ratios = Annotated[dict[Name, Ratio], Field(min_length=1)]


class Converter(Switchable):
    """Turns carriers into others."""

    kind: Literal["converter"]
    inputs: Ratios
    """Carriers taken, in proportion to each other and to the outputs."""
    outputs: Ratios
    """Carriers given. With an input of 1, these are efficiencies. A series may be 0 at times."""
    rated_on: Name | None = None
    """The flow that size and costs refer to. Default: the first output."""
    mix: dict[Name, Annotated[dict[Name, MixShare], Field(min_length=1)]] = {}
    """For an input that is a blend, the carriers that it is made of."""
    part_load: SizeClasses = []
    """Replaces the proportion between the inputs and the outputs."""
    degrading: list[Name] = []
    """The flows that `degradation` acts on: outputs shrink, inputs grow. Default: all outputs."""

    def wear(self, performance: float) -> dict[str, float]:
        """The factor on each ratio, at a share of the performance when new."""
        worn = dict.fromkeys(self.inputs, 1 / performance) | dict.fromkeys(
            self.outputs, performance
        )
        return {c: f if c in (self.degrading or self.outputs) else 1 for c, f in worn.items()}

    @property
    def rated(self) -> str:
        """The carrier that size and costs refer to."""
        return self.rated_on or next(iter(self.outputs))

    @property
    def switches(self) -> bool:
        return super().switches or any(curve.needs_switch for curve in self.part_load)

    @property
    def ports(self) -> dict[str, Port]:
        taken: dict[str, Key] = {c: ("inputs", c) for c in self.inputs if c not in self.mix}
        taken |= {c: ("mix", blend, c) for blend, parts in self.mix.items() for c in parts}
        ports = {c: Port(c, self.node, -1, key) for c, key in taken.items()}
        return ports | {c: Port(c, self.node, +1, ("outputs", c)) for c in self.outputs}

    @property
    def main(self) -> list[str]:
        return list(self.mix.get(self.rated, [self.rated]))

    @model_validator(mode="after")
    def _flows(self) -> Self:
        for carrier in self.inputs.keys() & self.outputs.keys():
            refuse("is an input too. Keep the net flow, on one side only.", "outputs", carrier)
        flows = [*self.inputs, *self.outputs]
        if self.rated not in flows:
            remedy = suggest(self.rated, flows)
            refuse(f'is "{self.rated}", which is not one of its flows. {remedy}', "rated_on")
        for carrier in sorted({*self.degrading} - {*flows}):
            refuse(f'names "{carrier}", which is no flow. {suggest(carrier, flows)}', "degrading")
        for blend, parts in self.mix.items():
            if blend not in self.inputs:
                refuse(f"is not one of the inputs. {suggest(blend, self.inputs)}", "mix", blend)
            for carrier in parts.keys() & flows:
                refuse("is already a flow of this converter. Name it once.", "mix", blend, carrier)
            flows += parts
            least, most = (sum(getattr(s, end) for s in parts.values()) for end in ("min", "max"))
            if least > 1 + 1e-9 or most < 1 - 1e-9:
                refuse("has shares that cannot add up to 1. Widen a min or a max.", "mix", blend)
        return self

    @model_validator(mode="after")
    def _offsets_need_a_unit(self) -> Self:
        size = self.size
        for index, curve in enumerate(self.part_load):
            if curve.has_offsets and not (size.existing or size.min or size.step or curve.min_size):
                refuse(
                    "has terms that do not shrink with the size, so a unit of size 0 would get "
                    "them too. Give size.min or min_size.",
                    "part_load",
                    index,
                )
        return self


class Storage(AtNode):
    """Holds energy, and ends the horizon at the level where it began."""

    kind: Literal["storage"]
    carrier: Name
    charge_efficiency: Efficiency = 1
    discharge_efficiency: Efficiency = 1
    loss_per_hour: Intensive[Annotated[Number, Field(ge=0, lt=1)]] = 0
    """Share of the level lost in an hour."""
    ambient_loss: Intensive[Varying] = 0
    """Share of the size lost in an hour, whatever the level."""
    hours_to_fill: Intensive[Positive] | None = None
    """Charge and discharge are each at most size ÷ this. Default: no limit."""
    power: Asset | None = None
    """A size of its own for charge and discharge, named `<technology>.power`."""
    min_level: VaryingShare = 0
    """The lowest level at the end of each step, as a share of the size."""
    max_level: VaryingShare = 1
    """The highest level at the end of each step, as a share of the size."""
    inflow: Extensive[VaryingNonNegative] = 0
    """Power that arrives by itself, such as a river. It may be spilled."""
    chargeable: bool = True
    """False for a reservoir that only its inflow fills."""
    exclusive: bool = False
    """Forbid charging and discharging in one step."""
    full_load_hours: FullLoadHours | None = None
    """Full-load hours of discharge, at the size of `power`, or else at size ÷ `hours_to_fill`."""
    max_cycles: Intensive[Positive] | None = None
    """The most full cycles a year. A cycle gives all between `min_level` and `max_level`."""

    @property
    def ports(self) -> dict[str, Port]:
        return {w: Port(self.carrier, self.node, s) for w, s in (("discharge", 1), ("charge", -1))}

    @property
    def main(self) -> list[str]:
        return ["discharge"]

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        low, high = self.min_level, self.max_level
        if not (isinstance(low, str) or isinstance(high, str)) and low >= high:
            refuse(f"is {low:g}, but must be below max_level.", "min_level")
        if self.power and (self.power.cost.variable != 0 or self.power.impacts.operation):
            refuse("has a cost or impact of running. Give it to the storage itself.", "power")
        if self.full_load_hours and not (self.power or self.hours_to_fill):
            refuse("needs a power to refer to. Add power or hours_to_fill.", "full_load_hours")
        return self


class Line(Asset):
    """Carries power between two nodes. Its size limits what is sent, each way."""

    kind: Literal["line"]
    carrier: Name
    from_: Annotated[Name, Field(alias="from")]
    to: Name
    efficiency: Efficiency = 1
    """The share that arrives, each way."""
    one_way: bool = False
    exclusive: bool = False
    """Forbid sending both ways in one step."""
    full_load_hours: FullLoadHours | None = None
    """The full-load hours of what is sent, both ways together."""

    @property
    def ports(self) -> dict[str, Port]:
        ends = {"sent": (self.from_, -1), "delivered": (self.to, +1)}
        if not self.one_way:
            ends |= {"sent_back": (self.to, -1), "delivered_back": (self.from_, +1)}
        return {name: Port(self.carrier, node, sign) for name, (node, sign) in ends.items()}

    @property
    def main(self) -> list[str]:
        return [name for name, port in self.ports.items() if port.sign < 0]

    @model_validator(mode="after")
    def _two_ends(self) -> Self:
        if self.from_ == self.to:
            refuse(f'is "{self.to}", where the line starts. Name another node.', "to")
        return self


AnyTechnology = Demand | Market | Source | Converter | Storage | Line
Technology = Annotated[AnyTechnology, Field(discriminator="kind")]
