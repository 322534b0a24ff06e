"""Render scripts in the real CQ-editor. The arguments are a JSON file of steps, and one for their results.

A step is a script's text, and files to write beside it first. Its result is the error, if any, the number of objects
and the volume shown, and whether any of scipy was loaded afresh.
"""

import json
import sys
import traceback
from pathlib import Path

from cq_editor.__main__ import MainWindow

steps_path, results_path = map(Path, sys.argv[1:])
script = steps_path.with_name("script.py")
script.write_text("")
window = MainWindow(filename=str(script))
debugger, results = window.components["debugger"], []


def on_rendered(objects):
    shown = [item.shape for item in objects.values()]
    shapes = [each.toCompound() if hasattr(each, "toCompound") else each.val() for each in shown]
    results[-1].update(
        volume=sum(shape.Volume(1e-7) for shape in shapes),
        in_tree=window.components["object_tree"].CQ.childCount(),
    )


def on_traceback(error, text):
    results[-1]["error"] = "".join(traceback.format_exception(*error)) if error else None


def on_audit(event, arguments):
    if event == "exec" and results and "/scipy/" in Path(arguments[0].co_filename).as_posix():
        results[-1]["loaded_scipy"] = True


debugger.sigRendered.connect(on_rendered)
debugger.sigTraceback.connect(on_traceback)
sys.addaudithook(on_audit)
for step in json.loads(steps_path.read_text()):
    for name, text in step.get("files", {}).items():
        script.with_name(name).write_text(text)
    window.components["editor"].set_text(step["script"])
    results.append({"loaded_scipy": False})
    debugger.render()
results_path.write_text(json.dumps(results))
