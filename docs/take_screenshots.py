"""Take the manual's pictures of other programs: the light in CQ-editor, the report in Chromium, and a drawing.

Run it as `xvfb-run -s "-screen 0 1400x800x24" python docs/take_screenshots.py`. It needs the `editor` extra, and
`chromium` and `pdftoppm` on the path. To take only some pictures, name them: `light`, `report` or `drawing`.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

import cq_reflector as cqr

IMAGES = Path(__file__).parent / "images"
WINDOW = (1400, 800)
BROWSER_FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
    " --disable-component-update --disable-sync --hide-scrollbars --window-size=1140,1010"
)


def light(folder):
    """Render examples/light.py in the real editor, and photograph its window."""
    os.environ["XDG_CONFIG_HOME"] = str(folder)  # This gives the default preferences, and leaves yours alone.
    from cq_editor.__main__ import MainWindow
    from PyQt5.QtCore import Qt
    from PyQt5.QtTest import QTest

    window = MainWindow(filename=str(IMAGES.parents[1] / "examples" / "light.py"))
    for name, dock in window.docks.items():
        dock.setVisible(name == "editor")
    window.setWindowTitle("CQ-editor")
    window.setGeometry(0, 0, *WINDOW)
    window.show()
    window.resizeDocks([window.docks["editor"]], [560], Qt.Horizontal)
    QTest.qWait(500)
    window.components["debugger"].render()
    viewer = window.components["viewer"]
    viewer.canvas.view.SetProj(1, -0.42, 0.36)
    viewer.fit()
    viewer.canvas.view.SetZoom(0.92)
    QTest.qWait(1500)
    window.screen().grabWindow(window.winId()).save(str(folder / "light.png"))
    keep(folder / "light.png")


def report(folder):
    cqr.export(cqr.Design.preset("kitchen"), folder / "out")
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    places = [f"--user-data-dir={folder / 'browser'}", f"--screenshot={folder / 'report.png'}"]
    page = (folder / "out" / "report.html").as_uri()
    subprocess.run(["chromium", *BROWSER_FLAGS.split(), *as_root, *places, page], check=True, capture_output=True)
    keep(folder / "report.png")


def drawing(folder):
    """Photograph the first page of the PDF that names the profile gauge, which is the mirror's own sheet."""
    cqr.export(cqr.Design.preset("tailored"), folder / "out", only="drawings")
    pdf = folder / "out" / "drawings" / "set.pdf"
    pages = subprocess.run(["pdftotext", pdf, "-"], check=True, capture_output=True, text=True).stdout.split("\f")
    page = str(next(number for number, text in enumerate(pages, 1) if "reflector-gauge" in text))
    subprocess.run(
        ["pdftoppm", "-f", page, "-singlefile", "-scale-to", "1600", "-png", pdf, folder / "drawing"], check=True
    )
    keep(folder / "drawing.png")


def keep(path):
    """Save a picture into the manual, as small as it can be without loss."""
    Image.open(path).convert("RGB").save(IMAGES / path.name, optimize=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for take in (report, drawing, light):
            if take.__name__ in (sys.argv[1:] or [take.__name__]):
                take(Path(scratch))
