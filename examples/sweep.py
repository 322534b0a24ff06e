"""Sweep the lamp's height, and plot the flux and its unevenness. Run this one as plain Python."""

from matplotlib.figure import Figure

import cq_reflector as cqr

design = cqr.Design(tracing={"rays": 1_000_000})

results = {}
for height in range(70, 125, 10):
    try:
        results[height] = cqr.trace(design.replace(lamp={"height": height}))
    except cqr.DesignError as error:
        print(f"{height} mm is left out. {error}")

figure = Figure(layout="constrained")
flux, evenness = figure.subplots(2, sharex=True)
flux.plot(list(results), [result.mean for result in results.values()], "o-")
flux.set(ylabel="Mean flux, kW/m²")
evenness.plot(list(results), [100 * result.around for result in results.values()], "o-")
evenness.set(xlabel="Height of the lamp, mm", ylabel="Uneven around, %")
figure.savefig("sweep.png")
print("Wrote sweep.png")
