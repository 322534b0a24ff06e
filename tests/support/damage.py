"""Small sound files of every kind that users bring, and seeded ways to damage them."""

import io
import random
import re
import time
import traceback
import warnings
import zlib
from collections import Counter
from functools import cache

import ezdxf
import numpy as np
from ezdxf.lldxf.tagger import ascii_tags_loader, tag_compiler
from ezdxf.lldxf.tagwriter import BinaryTagWriter

from cq_reflector import Design, DesignError, DesignWarning
from cq_reflector.drawings.marks.marks import bounds
from cq_reflector.drawings.standards.template import read_stationery
from cq_reflector.drawings.writers.dxf import write_dxf
from cq_reflector.drawings.writers.pdf import write_pdf
from cq_reflector.reading.dxf.document import open_dxf
from cq_reflector.reading.measurement import read_measurement
from cq_reflector.reading.mirror import read_mirror
from cq_reflector.reading.outline import read_outline
from support import dxf_files as draw
from support.scan_files import ply, stl
from support.title_blocks import box, cells, draw_cells, empty_page, fill, random_block

SLOWEST = 2.0
_ODD = (
    *("", "0", "-1", "1", "2", "3", "11", "70", "0.001", "1e-300", "1e9", "1e308", "-1e308", "nan", "inf", "1,5"),
    *(
        "99999999999999999999",
        "9" * 5000,
        "x",
        "X",
        "Meas",
        '"',
        "#",
        "[",
        "]",
        "{",
        "=",
        "\0",
        "²",
        "٣",
        "Щ",
        "\\U+D800",
    ),
    *(
        "LINE",
        "SPLINE",
        "INSERT",
        "VERTEX",
        "BLOCK",
        "ENDSEC",
        "SECTION",
        "EOF",
        "true",
        "[[1]]",
        "{a=1}",
        "2026-01-01",
    ),
)
_DESIGN = """My grill
format = 1
[product]
outline = [[50, 0], [0, 22.5], [-50, 0]]
flux = [1; 1,2; 1]
[lamp]
power = 900 W
filament_length = 200
[reflector]
method = tailored
fragments = [{beta = [0, 180], start_radius = 90}]
[baking]
[[cutouts]]
part = "body"
at = [0, 0, 90]
diameter = 8
[tolerances.dimensions]
reflector.length = "h12"
[drawing]
title = "Гриль"
logo = "art\\logo.dxf"
[[tailored.sheets]]
knots = [0, 0, 1, 1]
points = [[1, 2], [3, 4]]
"""


def _binary(text):
    stream = io.BytesIO()
    writer = BinaryTagWriter(stream, "AC1015")
    writer.write_signature()
    for tag in tag_compiler(ascii_tags_loader(io.StringIO(text))):
        writer.write_tag(tag)
    return stream.getvalue()


def _bare(document):
    """Return a document without the tables and objects that ezdxf adds, so that most damage strikes an entity."""
    stream = io.StringIO()
    document.write(stream)
    sections = dict(re.findall(r"(?s)  0\nSECTION\n  2\n(\w+)\n(.*?)  0\nENDSEC\n", stream.getvalue()))
    dashes = draw.tags(0, "LTYPE", 2, "DASH", 73, 2, 40, 3.0, 49, 2.0, 74, 0, 49, -1.0, 74, 0)
    tables = draw.tags(0, "TABLE", 2, "LTYPE") + dashes + draw.tags(0, "ENDTAB")
    return draw.dxf(sections["ENTITIES"], sections["BLOCKS"], tables, version="AC1032").encode()


def _stationery():
    """Return title blocks with every kind of entity, a whole sheet with words as its fields, and one in colours."""
    sheet, coloured = ezdxf.new("R2018"), cells()
    space = sheet.modelspace()
    space.add_lwpolyline(box(20, 10, 390, 277), close=True, dxfattribs={"const_width": 0.7})
    draw_cells(space, (), 230, 10)
    space.add_text("TITLE", height=3.5).set_placement((232, 12.5))
    space.add_mtext("Material:", {"insert": (232, 33), "char_height": 1.8})
    space.add_mtext(
        "Holes {\\H0.7x;\\S+0.2^ -0.1;}\\P\\pi1.5,l2.5,t4.5;a^Ib", {"insert": (322, 33), "char_height": 2.5}
    )
    space = coloured.modelspace()
    fill(space, [(92, 13), (120, 13, 0.3), (120, 23), (92, 23)], rgb=(0, 0, 160))
    fill(space, box(95, 15, 4, 5), rgb=(255, 255, 255)).paths.add_edge_path().add_arc((115, 18), 2.5)
    space.add_text("Acme", height=3).set_placement((101, 16)).rgb = (255, 255, 255)
    space.add_polyline2d([(130, 18, 1, 1), (140, 18, 4, 0), (145, 18, 0, 0)], "xyse")
    space.add_spline([(150, 14), (155, 22), (160, 14), (165, 20)])
    space.add_wipeout(box(150, 16, 5, 2))
    space.add_attdef("COMPANY").set_mtext(space.add_mtext("A\\PB <Date>", {"insert": (2, 22), "char_height": 2}))
    coloured.blocks.new("DOT").add_circle((0, 0), 0.5)
    space.add_blockref("DOT", (170, 15)).grid((2, 3), (2.5, 2.5))
    return [_bare(document) for document in (sheet, coloured, *map(random_block, (0, 2, 5)))]


@cache
def samples():
    """Return each sound file as its reader's name, its suffix and its bytes."""
    points = np.round(draw.circle_points(50, 0, np.pi, 7), 3)
    square = [(60, -25), (60, 25), (-60, 25), (-60, -25)]
    blocks = draw.block("a", draw.light_polyline([(50, 0, 0.45), (-50, 0)])) + draw.block("b", draw.insert("a", 43, 0))
    drawings = [
        draw.dxf(draw.HALF_ELLIPSE + draw.line((0, -5), (0, 30), 6, "CENTER") + draw.tags(0, "TEXT", 10, 0, 20, 0)),
        draw.dxf(draw.arc((0, 0), 22, 0, 180, 8, "cut") + draw.box(-9, 1, 9, 9), tables=draw.layer("cut", 62, 7)),
        draw.dxf(draw.spline(square, [0, 0, 0, 0, 1, 1, 1, 1], [1, 2, 2, 1], flags=11)),
        draw.dxf(draw.spline(fit=points[::2]) + draw.tags(12, 0, 22, 1), units=5),
        draw.dxf(draw.polyline(points[::2], 4, frame=square), units=0, version="AC1009"),
        draw.dxf(draw.insert("b", 41, -1, 50, 30, 70, 1, 44, 200), blocks),
        draw.dxf(draw.lines(points) + draw.lines(points[:3]) + draw.line((-50.05, 0), (50, 0.03))),
    ]
    files = [text.encode() for text in drawings] + [_binary(drawings[0])]
    tables = [
        "sheet,x (mm),y (mm)\n" + "".join(f"a,{x},{y}\n" for x, y in points),
        "Units: inch\nNo;X;Y;Meas X;Meas Y\n" + "".join(f"1;{x};{y};{x};{y}\n".replace(".", ",") for x, y in points),
        "Point No Meas X Meas Y Meas Z\n" + "".join(f"P 0 {x} {y}\n" for x, y in points),
        "7\n" + "".join(f"0 {x} {y} 0 {x / 50} {y / 50} 255 0 0\n" for x, y in points),
    ]
    cloud = np.column_stack([points, np.arange(7)])
    return [
        *((reader, ".dxf", content) for reader in ("outline", "mirror") for content in files),
        *((reader, ".dxf", content) for content in _stationery() for reader in ("template", "logo")),
        *((reader, ".csv", text.encode()) for reader in ("outline", "mirror", "measurement") for text in tables),
        *(("columns", ".txt", text.encode()) for text in tables[1:3]),
        *(("scan", ".ply", ply(cloud, binary=binary)) for binary in (False, True)),
        *(("scan", ".stl", stl(cloud[:6].reshape(2, 3, 3), binary=binary)) for binary in (False, True)),
        *(
            ("design", ".toml", _DESIGN.encode(encoding))
            for encoding in ("utf-8", "utf-8", "utf-8", "cp1251", "utf-16")
        ),
    ]


def _drawn(path, stationery):
    """Put a template or a logo on a sheet. One in eight is also written as DXF and as PDF."""
    page = empty_page(stationery, company="Example Works of Northtown")
    if zlib.crc32(path.read_bytes()) % 8 == 0:
        write_dxf(page, path.with_name("sheet.dxf"))
        write_pdf([page], "", path.with_name("sheet.pdf"))
    return [*bounds(page.marks)]


READERS = {
    "outline": lambda path: read_outline(path).used,
    "mirror": lambda path: np.concatenate([[sheet.points, sheet.normals] for sheet in read_mirror(path)], axis=1),
    "template": lambda path: _drawn(path, read_stationery(open_dxf(path), None)),
    "logo": lambda path: _drawn(path, read_stationery(None, open_dxf(path))),
    "measurement": lambda path: read_measurement(path).points,
    "columns": lambda path: read_measurement(path, "Meas X,4").points,
    "scan": lambda path: read_measurement(path).points,
    "design": lambda path: Design.load(path).product.width,
}


def damaged(content, chance):
    """Damage a file once. Most changes keep its structure, so that they reach deep into the reader."""
    lines, start = content.splitlines(keepends=True) or [b""], chance.randrange(len(content) + 1)
    first, way = chance.randrange(len(lines)), chance.randrange(12)
    last = first + chance.choice([1, 2, 2, 4, 10])
    words = list(re.finditer(rb"[\w.+-]+", content))
    if way < 6 and words:
        numbers = [word for word in words if b"." in word[0]] if way < 3 else []
        word = chance.choice(numbers or words)
        other = [chance.choice(_ODD).encode(), chance.choice(words)[0], b"%g" % chance.gauss(0, 40)][way % 3]
        return content[: word.start()] + other + content[word.end() :]
    if way < 8:
        return b"".join(lines[:first] + lines[first:last] * chance.choice([0, 0, 2, 30]) + lines[last:])
    if way == 8:
        return content[:start]
    if way == 9:
        return content[:start] + chance.choice(_ODD).encode() + content[start:]
    return content[:start] + chance.randbytes(chance.randrange(4)) + content[start + chance.randrange(4) :]


def fuzz(folder, seeds, readers=READERS):
    """Return how often each reader read or refused a file, the failures, and the longest time with its seed."""
    outcomes, failures, slowest, files = Counter(), [], (0.0, 0), [each for each in samples() if each[0] in readers]
    for seed in seeds:
        chance = random.Random(seed)
        reader, suffix, content = chance.choice(files)
        for _ in range(chance.choice([1, 1, 2, 4])):
            content = damaged(content, chance)
        path = folder / f"damaged{suffix}"
        path.write_bytes(content)
        start = time.process_time()
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("error", RuntimeWarning)
                warnings.simplefilter("ignore", DesignWarning)
                assert np.isfinite(READERS[reader](path)).all()
            outcomes[reader, "read"] += 1
        except DesignError:
            outcomes[reader, "refused"] += 1
        except Exception as error:
            place = [
                frame for frame in traceback.extract_tb(error.__traceback__) if "site-packages" not in frame.filename
            ][-1]
            failures.append(f"seed {seed}, {reader}: {error!r:.100} in {place.name}, line {place.lineno}")
        slowest = max(slowest, (time.process_time() - start, seed))
    return outcomes, failures, slowest
