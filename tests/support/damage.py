"""Small sound files of every kind that users bring, and seeded ways to damage them."""

import io
import random
import re
import time
import traceback
import warnings
from collections import Counter

import numpy as np
from ezdxf.lldxf.tagger import ascii_tags_loader, tag_compiler
from ezdxf.lldxf.tagwriter import BinaryTagWriter

from cq_reflector import Design, DesignError, DesignWarning
from cq_reflector.reading.dxf.document import open_dxf
from cq_reflector.reading.measurement import read_measurement
from cq_reflector.reading.mirror import read_mirror
from cq_reflector.reading.outline import read_outline
from support import dxf_files as draw
from support.scan_files import ply, stl

SLOWEST = 5.0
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
        ("template", ".dxf", files[5]),
        *((reader, ".csv", text.encode()) for reader in ("outline", "mirror", "measurement") for text in tables),
        *(("columns", ".txt", text.encode()) for text in tables[1:3]),
        *(("scan", ".ply", ply(cloud, binary=binary)) for binary in (False, True)),
        *(("scan", ".stl", stl(cloud[:6].reshape(2, 3, 3), binary=binary)) for binary in (False, True)),
        *(
            ("design", ".toml", _DESIGN.encode(encoding))
            for encoding in ("utf-8", "utf-8", "utf-8", "cp1251", "utf-16")
        ),
    ]


READERS = {
    "outline": lambda path: read_outline(path).used,
    "mirror": lambda path: np.concatenate([[sheet.points, sheet.normals] for sheet in read_mirror(path)], axis=1),
    "template": lambda path: len(open_dxf(path).modelspace()),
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


def fuzz(folder, seeds):
    """Return how often each reader read or refused a file, the failures, and the longest processor time."""
    outcomes, failures, slowest, files = Counter(), [], 0.0, samples()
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
        slowest = max(slowest, time.process_time() - start)
    return outcomes, failures, slowest
