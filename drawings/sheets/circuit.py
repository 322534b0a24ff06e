"""The circuit diagram, with its devices, its wires and the rating plate. The symbols follow IEC 60617."""

from collections.abc import Callable, Sequence
from itertools import zip_longest

from ezdxf.math import Vec2

from cq_reflector.drawings.annotation.tables import Row, table
from cq_reflector.drawings.marks.lettering import LARGE, NORMAL, wrap
from cq_reflector.drawings.marks.marks import (
    MIDDLE,
    RIGHT,
    Arc,
    Area,
    Box,
    Group,
    Label,
    Mark,
    Page,
    Pen,
    arrow,
    rectangle,
    stroke,
)
from cq_reflector.drawings.marks.style import Style
from cq_reflector.drawings.sheets.paper import Content, lay_out
from cq_reflector.drawings.standards.title_block import Entries
from cq_reflector.geometry.model.circuit import CIRCUIT, PLUG_CURRENT, RATING_PLATE, Circuit
from cq_reflector.geometry.model.part import Assembly
from cq_reflector.solver.parameters import Lamp

LIVE, NEUTRAL, EARTH = 0.0, -44.0, -56.0
"""The level of each of the three lines, mm on paper."""
STEP = 17.0
"""The room that one device takes along a line, mm."""
CONTACT, ROUND = 4.0, 4.0
"""Half of a contact's length, and the radius of a lamp or a motor, mm."""
NAME_WIDTH = 120.0
PLATE = Box(0, -RATING_PLATE[1], RATING_PLATE[0], 0)
CODES = {
    "cord": "W1",
    "terminal-block": "X1",
    "earth-stud": "XE",
    "thermal-cut-out": "F1",
    "casing-cut-out": "F2",
    "timer": "K1",
    "pilot-lamp": "H1",
    "regulator": "A1",
    "door-switch": "S1",
    "casing-fan-switch": "S2",
    "casing-fan": "M",
    "lamp": "E",
    "lamp-lead": "W2",
}
"""The code of each part on the diagram. Those without a digit are numbered one by one."""

Point = tuple[float, float]
Symbol = Callable[[float, float], list[Mark]]
"""Draws a device that lies in a level line, about its middle. It leaves the line free for ±`CONTACT`."""


def circuit_pages(assembly: Assembly, style: Style) -> list[Page]:
    """Return the sheet of the assembly's circuit."""
    circuit = assembly.circuit
    assert circuit
    diagram = _heater(circuit) if assembly.is_heater else _grill(circuit)
    panels = [_devices(assembly, style), [] if assembly.is_heater else [_plate(circuit, style)]]
    content = Content(
        [[Group(diagram)]], [group for panel in panels for group in panel], _notes(assembly, circuit, style)
    )
    return lay_out(CIRCUIT, Entries(style.title, *style.document(CIRCUIT)), lambda _: content, None, style)


class Ladder:
    """The live and the neutral line, which are drawn from left to right with what lies in them and between them."""

    def __init__(self) -> None:
        self.x = 0.0
        self.marks: list[Mark] = [_name(name, -2, level - 1, RIGHT) for name, level in _LINES]
        self._reached = {LIVE: 0.0, NEUTRAL: 0.0}

    def insert(self, code: str, symbol: Symbol, levels: Sequence[float] = (LIVE,)) -> None:
        """Put a device into the live line, or one pole of it into each of these lines."""
        self.x += STEP
        for level in levels:
            self._draw_to(self.x - CONTACT, level)
            self.marks += symbol(self.x, level)
            self._reached[level] = self.x + CONTACT
        self.marks.append(_name(code, self.x, LIVE + 11))

    def bridge(self, code: str, load: Symbol, is_last: bool = False) -> None:
        """Put a load between the two lines. They end at the last one."""
        self.x += STEP
        for level in (LIVE, NEUTRAL):
            self._draw_to(self.x, level)
            self.marks += [] if is_last else [_dot(self.x, level)]
        self.marks += _hung(code, load, self.x, LIVE)

    def name_wire(self, code: str) -> None:
        """Name the wire in both lines, in a stretch of its own."""
        self.x += STEP / 2
        self.marks += [_name(code, self.x + 1, level + 1.5, height=NORMAL) for level in (LIVE, NEUTRAL)]
        self.x -= STEP / 4

    def lamps(self, lamp: Lamp) -> None:
        self.name_wire(CODES["lamp-lead"])
        for number in range(1, lamp.count + 1):
            self.bridge(f"{CODES['lamp']}{number}", _element if lamp.is_sheathed else _lamp, number == lamp.count)

    def _draw_to(self, x: float, level: float) -> None:
        self.marks.append(_wire((self._reached[level], level), (x, level)))
        self._reached[level] = x


_LINES = (("L", LIVE), ("N", NEUTRAL), ("PE", EARTH))


def _heater(circuit: Circuit) -> list[Mark]:
    ladder = Ladder()
    ladder.lamps(circuit.lamp)
    return [*ladder.marks, _wire((0, EARTH), (STEP, EARTH)), *_earth(STEP)]


def _grill(circuit: Circuit) -> list[Mark]:
    """The fans are fed ahead of the cut-outs and the timer, so they run on until the grill has cooled."""
    ladder = Ladder()
    ladder.name_wire(CODES["cord"])
    ladder.insert(CODES["terminal-block"], _terminal, (LIVE, NEUTRAL))
    block = ladder.x
    ladder.marks.append(rectangle(Box(block - 3, EARTH - 4, block + 3, LIVE + 4), Pen.HIDDEN))
    ladder.name_wire(CODES["lamp-lead"])
    if circuit.fans:
        _add_fans(ladder, circuit.fans)
    for name in ("thermal-cut-out", *(["casing-cut-out"] if circuit.fans else [])):
        ladder.insert(CODES[name], _cut_out)
    ladder.insert(CODES["timer"], lambda x, y: [*_contact(x, y), *_worked_by("t", x, y)])
    ladder.bridge(CODES["pilot-lamp"], _lamp)
    ladder.insert(CODES["regulator"], _regulator)
    ladder.insert(CODES["door-switch"], _position_switch, (LIVE, NEUTRAL))
    ladder.marks.append(stroke(Pen.HIDDEN, (ladder.x + 1, LIVE + 2), (ladder.x + 1, NEUTRAL + 2)))
    ladder.lamps(circuit.lamp)
    studs = [block + STEP * number for number in range(1, 3 if circuit.fans else 2)]
    earth = [_wire((0, EARTH), (block - CONTACT, EARTH)), *_terminal(block, EARTH)]
    earth.append(_wire((block + CONTACT, EARTH), (studs[-1], EARTH)))
    for number, x in enumerate(studs, 1):
        earth += [*_earth(x), _name(f"{CODES['earth-stud']}{number}", x, EARTH + 2.5)]
    return [*ladder.marks, *earth]


def _add_fans(ladder: Ladder, count: int) -> None:
    """Add a branch below the live line, with the fans' thermostat and then the fans in parallel."""
    start, level = ladder.x + STEP * 0.7, LIVE - 17
    switch = start + STEP * 0.6
    fans = [switch + STEP * number for number in range(1, count + 1)]
    ladder.marks += [_dot(start, LIVE), _wire((start, LIVE), (start, level), (switch - CONTACT, level))]
    ladder.marks += [*_contact(switch, level), *_worked_by("θ", switch, level)]
    ladder.marks += [
        _name(CODES["casing-fan-switch"], switch, level - 6),
        _wire((switch + CONTACT, level), (fans[-1], level)),
    ]
    for number, x in enumerate(fans, 1):
        ladder.marks += [*_hung(f"{CODES['casing-fan']}{number}", _motor, x, level), _dot(x, NEUTRAL)]
    ladder.marks += [_dot(x, level) for x in fans[:-1]]
    ladder.x = fans[-1] - STEP / 2


def _wire(*points: Point) -> Mark:
    return stroke(Pen.OUTLINE, *points)


def _name(text: str, x: float, y: float, align: float = MIDDLE, height: float = LARGE) -> Label:
    return Label(text, Vec2(x, y), height, align)


def _dot(x: float, y: float) -> Mark:
    return Area((Arc(Vec2(x, y), 0.8, Pen.OUTLINE).points,), Pen.OUTLINE)


def _hung(code: str, load: Symbol, x: float, top: float) -> list[Mark]:
    y = (top + NEUTRAL) / 2
    leads = [_wire((x, top), (x, y + ROUND)), _wire((x, y - ROUND), (x, NEUTRAL))]
    return [*leads, *load(x, y), _name(code, x + 1.5, y + ROUND + 2, 0.0)]


def _lamp(x: float, y: float) -> list[Mark]:
    reach = ROUND / 2**0.5
    cross = [_wire((x - reach, y - sign * reach), (x + reach, y + sign * reach)) for sign in (-1, 1)]
    return [Arc(Vec2(x, y), ROUND, Pen.OUTLINE), *cross]


def _element(x: float, y: float) -> list[Mark]:
    bars = [_wire((x - 2, y + step), (x + 2, y + step)) for step in (-2, 0, 2)]
    return [rectangle(Box(x - 2, y - ROUND, x + 2, y + ROUND), Pen.OUTLINE), *bars]


def _motor(x: float, y: float) -> list[Mark]:
    return [Arc(Vec2(x, y), ROUND, Pen.OUTLINE), _name("M", x, y - 1.2, height=NORMAL)]


def _terminal(x: float, y: float) -> list[Mark]:
    return [Arc(Vec2(x, y), 1, Pen.OUTLINE), *(_wire((x + sign, y), (x + sign * CONTACT, y)) for sign in (-1, 1))]


def _contact(x: float, y: float) -> list[Mark]:
    """A contact that is open at rest."""
    return [_wire((x - CONTACT, y), (x + CONTACT - 0.5, y + 3))]


def _worked_by(sign: str, x: float, y: float) -> list[Mark]:
    return [stroke(Pen.SYMBOLS, (x, y + 1.6), (x, y + 4.5)), _name(sign, x, y + 6, height=NORMAL)]


def _cut_out(x: float, y: float) -> list[Mark]:
    """A contact that is closed at rest, and that heat opens."""
    blade, seat = _wire((x - CONTACT, y), (x + CONTACT + 1, y + 3)), _wire((x + CONTACT, y), (x + CONTACT, y + 3.6))
    return [blade, seat, *_worked_by("θ", x, y)]


def _position_switch(x: float, y: float) -> list[Mark]:
    wedge = stroke(Pen.SYMBOLS, (x - 2.5, y + 0.6), (x - 1.2, y + 3.4), (x - 0.5, y + 1.4))
    return [*_contact(x, y), wedge]


def _regulator(x: float, y: float) -> list[Mark]:
    start, tip = Vec2(x - 4, y - 5), Vec2(x + 5, y + 6.25)
    case = rectangle(Box(x - CONTACT, y - 2.5, x + CONTACT, y + 2.5), Pen.OUTLINE)
    return [case, stroke(Pen.SYMBOLS, start, tip), arrow(tip, tip - start, Pen.SYMBOLS)]


def _earth(x: float) -> list[Mark]:
    """The sign of protective earth, hung from the earth line."""
    y = EARTH - 8
    bars = [_wire((x - half, y - drop), (x + half, y - drop)) for half, drop in ((3, 0), (2, 1.2), (1, 2.4))]
    return [_dot(x, EARTH), _wire((x, EARTH), (x, y)), *bars, Arc(Vec2(x, y), 4.2, Pen.SYMBOLS)]


def _devices(assembly: Assembly, style: Style) -> list[Group]:
    """List what the diagram shows, by the words of the parts list."""
    items, words = {item.part.name: item for item in assembly.items}, style.words
    rows: list[Row] = []
    for name, code in CODES.items():
        if item := items.get(name):
            if code.isalpha():
                code = f"{code}1" if item.quantity == 1 else f"{code}1-{code}{item.quantity}"
            title = wrap(style.text(item.part.title), NORMAL, NAME_WIDTH)
            rows += zip_longest([code], [str(style.numbers[name])], [str(item.quantity)], title, fillvalue="")
    return table(
        words("Devices and wires"),
        (words("Code"), words("Item"), words("Qty"), words("Name")),
        rows,
        (3,),
        most_rows=40,
    )


def _plate(circuit: Circuit, style: Style) -> Group:
    words = style.words
    lines = (
        style.drawing.company or words("Maker:"),
        words("Type {number}", number=style.number()),
        words("{voltage} V ~ 50/60 Hz", voltage=circuit.lamp.voltage),
        words("{power} W, {current} A", power=circuit.power, current=round(circuit.current, 1)),
    )
    wrapped = [part for line in lines for part in wrap(line, NORMAL, PLATE.width - 6)]
    plate = PLATE._replace(bottom=min(PLATE.bottom, -6 * len(wrapped) - 6))
    texts = [Label(line, Vec2(3, -7 - 6 * number)) for number, line in enumerate(wrapped)]
    return Group([Label(words("Rating plate"), Vec2(0, 2)), rectangle(plate, Pen.OUTLINE), *texts])


def _notes(assembly: Assembly, circuit: Circuit, style: Style) -> list[str]:
    words = style.words
    notes = [words("This circuit has no approval. A qualified person must check it, wire it and test it before use.")]
    if circuit.lamp.is_sheathed:
        notes.append(words("Earth the sheath of each element."))
    else:
        notes.append(
            words("A cold lamp draws about 12 times its current for 0.1 s. The fuse and the switches must bear that.")
        )
    if assembly.is_heater:
        values = {
            "current": round(circuit.current, 1),
            "voltage": circuit.lamp.voltage,
            "section": circuit.lead_section,
        }
        return [
            *notes,
            words(
                "The lamps draw {current} A at {voltage} V. W2: nickel leads of {section} mm², for 450 °C.", **values
            ),
            words("Your machine must switch both poles, have a thermal cut-out, and earth both end plates."),
        ]
    notes += [
        words("The grill is shown cold, with the timer off and the door open."),
        words("Protect the supply at {current} A or less.", current=circuit.switched_current),
        words(
            "Earth wires are green and yellow, of {section} mm². Leave them the longest, so that they break last.",
            section=circuit.section,
        ),
    ]
    if circuit.fans:
        notes.append(words("Earth the body, the casing and each fan's frame. Leave the supply on until the fan stops."))
    if circuit.current > PLUG_CURRENT:
        notes.append(words("WARNING: the current is too high for a plug. Connect the grill through a fixed isolator."))
    return notes
