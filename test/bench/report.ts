const number = (value) => value.toLocaleString("en", { maximumSignificantDigits: value < 10 ? 2 : 3 });
const duration = (ms) => (ms === undefined ? "" : ms < 999 ? `${number(ms)} ms` : `${number(ms / 1000)} s`);
const time = (run) => duration(run?.milliseconds);
const memory = (run) => (run ? `${number(run.mebibytes)} MiB` : "");
const ratio = (above, below, figure = "milliseconds") =>
  above && below ? `${number(above[figure] / below[figure])}×` : "";

function describePrograms({ programs, ...solver }) {
  if (programs === undefined) return "";
  if (programs.stopped) return `${programs.stopped} after ${time(programs)}, ${Math.floor(100 * programs.done)}% done`;
  return `${time(programs)} (${ratio(programs, solver)})`;
}

/** Leaves out the columns that are empty. */
function printTable(title, rows, cells) {
  if (rows.length === 0) return;
  const all = { Market: (row) => row.name, Links: (row) => row.size?.toLocaleString("en") ?? "", ...cells };
  const columns = Object.entries(all).filter(([, cell]) => rows.some(cell));
  const printLine = (texts) => console.log(`| ${texts.join(" | ")} |`);
  console.log(`\n### ${title}\n`);
  printLine(columns.map(([heading]) => heading));
  printLine(columns.map((_, column) => (column === 0 ? "---" : "---:")));
  for (const row of rows) printLine(columns.map(([, cell]) => cell(row)));
}

export function printReport(rows, earlierName) {
  printTable("Whole commands", rows, {
    "`solve --json`": (row) => time(row.solve),
    Memory: (row) => memory(row.solve),
    "`verify`": (row) => time(row.verify),
    "Its memory": (row) => memory(row.verify),
    Egalitarian: (row) => ratio(row.egalitarian, row.solve),
    LEMON: (row) => time(row.lemon),
    "÷ LEMON": (row) => ratio(row.solve, row.lemon),
  });

  const compare = (part, figure) => (row) => ratio(row[part], row.earlier[part], figure);
  printTable(
    `As a share of ${earlierName}`,
    rows.filter((row) => row.earlier?.solve),
    {
      "`solve --json`": compare("solve"),
      Memory: compare("solve", "mebibytes"),
      "`verify`": compare("verify"),
      "Its memory": compare("verify", "mebibytes"),
      Egalitarian: compare("egalitarian"),
    },
  );

  const phase = (name) => (row) => duration(row.solver.phases[name]);
  printTable(
    "Solving and checking",
    rows.filter((row) => row.solver),
    {
      Flow: phase("maximum flow"),
      Sweep: phase("sweep"),
      "Exact levels": phase("exact levels"),
      Check: phase("checking"),
      Total: (row) => time(row.solver),
      "Linear programs": (row) => describePrograms(row.solver),
    },
  );

  const findTenth = (row) => rows.find(({ name, size }) => name === row.name && size === row.size / 10);
  printTable("Growth from a tenth of the links", rows.filter(findTenth), {
    "`solve --json`": (row) => ratio(row.solve, findTenth(row).solve),
    Memory: (row) => ratio(row.solve, findTenth(row).solve, "mebibytes"),
    LEMON: (row) => ratio(row.lemon, findTenth(row).lemon),
  });
}
