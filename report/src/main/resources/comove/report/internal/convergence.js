// How an iterative fit ended.
import { report, sequence } from "./data.js";
import { COLOUR } from "./drawing.js";
import { counted, fixed, significant } from "./format.js";
import { absent, grid, paragraph } from "./layout.js";
import { plot } from "./plot.js";
import { wholeTicks } from "./scale.js";

function traceCharts(trace, objective) {
  const x = sequence(trace.length, (at) => at + 1);
  const shared = { columns: 2, height: 130, xTicks: wholeTicks, xLabel: "Iteration" };
  const line = (y, style) => [{ x, y, colour: COLOUR.navy, width: 1.6, ...style }];
  const changes = trace.map((value, at) => Math.log10(Math.abs(value - trace[at - 1])));
  const powerTicks = (range, most) =>
    wholeTicks(range, most).map(({ at }) => ({ at, label: significant(10 ** at, 1) }));
  return grid(
    2,
    plot({ ...shared, title: objective, layers: line(trace) }),
    plot({
      ...shared,
      title: "Change in each iteration, log scale",
      yTicks: powerTicks,
      layers: line(changes, { width: 0, dots: true }),
    }),
  );
}

export function convergenceSection() {
  const { method, iterations, converged, logLikelihood, trace } = report.model;
  const steps = counted(iterations, "iteration");
  const objective =
    method === "alternating" ? "Log-likelihood of the completed panel" : "Log-likelihood";
  return [
    paragraph(
      iterations > 0 &&
        (converged
          ? `The fit converged in ${steps}.`
          : `The fit stopped after ${steps} without converging.`),
      logLikelihood === null
        ? "This method has no likelihood."
        : `The log-likelihood of the standardised data is ${fixed(logLikelihood, 3)}.`,
    ),
    trace.length > 1
      ? traceCharts(trace, objective)
      : absent("There is no path of iterations to draw."),
  ];
}
