// How the run and its results were made.
import { report } from "./data.js";
import { html } from "./dom.js";
import { counted } from "./format.js";
import { absent, facts, notes, warnings } from "./layout.js";

const OPEN_AT_FIRST = 3;

/** The words of the command line, quoted for a POSIX shell. */
function commandWords(record) {
  const quoted = (word) =>
    /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
  return ["comove", ...record.arguments].map(quoted);
}

const commandLine = (record) => commandWords(record).join(" ");

const checksums = (inputs) =>
  inputs.length > 0 &&
  inputs.map(({ file, sha256 }) => html("div", {}, file, " ", html("code", {}, sha256)));

function provenance(record) {
  const when = `${record.time.slice(0, 16).replace("T", " ")} UTC`;
  const seed = record.seed === undefined ? "" : `, seed ${record.seed}`;
  return facts([
    [
      "Command",
      html(
        "code",
        {},
        commandWords(record).map((word) => [html("span", {}, word), " "]),
      ),
    ],
    ["Run", `${when}, Comove ${record.version}, backend ${record.backend}${seed}`],
    ["Inputs, SHA-256", checksums(record.inputs)],
  ]);
}

export function recordSection() {
  const { model, origin, panel, results } = report;
  const recorded = results.filter((record) => record.arguments);
  const commands = new Map(recorded.map((record) => [commandLine(record), record]));
  const added = results.length - recorded.length;
  if (origin) commands.delete(commandLine(origin));
  return [
    html("h3", {}, "The fit"),
    origin
      ? provenance(origin)
      : [
          absent("This model has no record of a command; a program may have fitted it."),
          facts([
            ["Backend", model.backend],
            ["Inputs, SHA-256", checksums(panel.inputs)],
          ]),
        ],
    notes(model.notes),
    commands.size + added > 0 && html("h3", {}, "The analyses"),
    added > 0 && absent(`The program that wrote this report added ${counted(added, "result")}.`),
    [...commands.values()].map(provenance),
    html("h3", {}, "This report"),
    facts([["Written by", `Comove ${report.version}`]]),
    notes(report.omissions),
  ];
}

/** The results of one kind, in their order, each under its heading; false if there is none. */
export function savedResults(kind, heading, draw) {
  const records = report.results.filter((record) => record.kind === kind);
  return (
    records.length > 0 &&
    records.map(({ result }, at) =>
      html(
        "details",
        { open: at < OPEN_AT_FIRST ? "" : undefined },
        html("summary", {}, heading(result)),
        warnings(result.warnings),
        draw(result),
        notes(result.notes),
      ),
    )
  );
}
