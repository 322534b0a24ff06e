"""A mirror sheet in CalculiX, as quadratic shell elements."""

import subprocess

import numpy as np

ACROSS, ALONG = 60, 32


def deflected(folder, layer, thickness, half_span, metal, temperatures, rib=False):
    """Return the shares of the arc and the X of a grid of nodes, and (dY, dZ) of each.

    `layer` holds dense points of the middle layer, and `temperatures` gives the rise in kelvin at shares of its arc.
    The plates, and a rib at X = 0, neither move nor grow.
    """
    arc = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(layer, axis=0).T))])
    shares = np.linspace(0, 1, 2 * ACROSS + 1)
    section = np.column_stack([np.interp(shares * arc[-1], arc, column) for column in layer.T])
    places = np.linspace(-half_span, half_span, 2 * ALONG + 1)
    number = 1 + np.arange(len(places) * len(shares)).reshape(len(places), -1)
    used = [(i, j) for i, j in np.ndindex(number.shape) if not (i % 2 and j % 2)]
    ring = ((0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1))
    elements = [[number[2 * i + a, 2 * j + b] for a, b in ring] for i, j in np.ndindex(ALONG, ACROSS)]
    lines = [
        "*NODE, NSET=SHEET",
        *(f"{number[i, j]}, {places[i]:.6f}, {section[j, 0]:.6f}, {section[j, 1]:.6f}" for i, j in used),
        "*ELEMENT, TYPE=S8R, ELSET=SHELL",
        *(", ".join(map(str, [index, *nodes])) for index, nodes in enumerate(elements, 1)),
        f"*MATERIAL, NAME=METAL\n*ELASTIC\n{metal.modulus}, {metal.poisson}\n*EXPANSION\n{metal.expansion:.9f}",
        f"*SHELL SECTION, ELSET=SHELL, MATERIAL=METAL\n{thickness}",
        "*INITIAL CONDITIONS, TYPE=TEMPERATURE\nSHEET, 0\n*BOUNDARY",
        *(f"{node}, 2, 3" for node in [*number[0], *number[-1], *(number[ALONG] if rib else ())]),
        f"{number[ALONG, ACROSS]}, 1, 1",
        "*STEP\n*STATIC\n*TEMPERATURE",
        *(f"{number[i, j]}, {temperatures(shares[j]):.6f}" for i, j in used),
        "*NODE PRINT, NSET=SHEET\nU\n*END STEP\n",
    ]
    (folder / "sheet.inp").write_text("\n".join(lines))
    subprocess.run(["ccx", "sheet"], cwd=folder, check=True, capture_output=True, timeout=600)
    rows = np.loadtxt(folder / "sheet.dat", skiprows=2)
    moved = np.zeros((number.size + 1, 2))
    moved[rows[:, 0].astype(int)] = rows[:, 2:]
    return shares[::2], places[::2], moved[number[::2, ::2]]
