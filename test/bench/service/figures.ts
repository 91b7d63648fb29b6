import { withCommas } from "../../../lib/support/text.ts";

const significant = (value, digits = 3) =>
  value >= 1000 ? withCommas(Math.round(value)) : String(Number(value.toPrecision(digits)));

export const count = (value) => withCommas(Math.round(value));
export const time = (seconds) =>
  seconds < 0.995 ? `${significant(seconds * 1000, 2)} ms` : `${significant(seconds)} s`;
export const dollars = (value) => `$${value.toLocaleString("en-US", { maximumSignificantDigits: 2 })}`;

export function size(bytes) {
  const power = Math.min(3, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${significant(bytes / 1000 ** power)} ${["B", "kB", "MB", "GB"][power]}`;
}

export function percentile(values, share) {
  return values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1];
}

export function billColumns(bill) {
  return {
    "DynamoDB calls": `${count(bill.tableCalls)} (${size(bill.tableBytes)})`,
    "S3 calls": count(bill.documentCalls),
    "S3 read": size(bill.bytesRead),
    "S3 written": size(bill.bytesWritten),
    Cost: dollars(bill.dollars),
    "Without Lambda": dollars(bill.dollars - bill.forLambda),
  };
}

/** Prints Markdown. The rows' fields are the columns. */
export function printTable(title, rows) {
  const columns = Object.keys(rows[0]);
  const lines = [columns, columns.map(() => "---"), ...rows.map(Object.values)].map((row) => `| ${row.join(" | ")} |`);
  console.log(`## ${title}\n\n${lines.join("\n")}\n`);
}
