const ROWS_A_PIECE = 1000;

/** A result, or another document of long lists, as JSON in pieces: the whole of a large one may not fit in a string. */
export function* resultJson(result: object): Generator<string> {
  let opening = "{";
  for (const [field, value] of Object.entries(result)) {
    if (value === undefined) continue;
    yield `${opening}\n${JSON.stringify(field)}:`;
    opening = ",";
    if (!Array.isArray(value) || value.length === 0) {
      yield JSON.stringify(value);
      continue;
    }
    for (let start = 0; start < value.length; start += ROWS_A_PIECE) {
      // Quotes inside an id are escaped, so this text occurs only between rows.
      const rows = JSON.stringify(value.slice(start, start + ROWS_A_PIECE)).replaceAll('},{"id":', '},\n{"id":');
      yield `${start === 0 ? "[" : ","}\n${rows.slice(1, -1)}`;
    }
    yield "\n]";
  }
  yield "\n}\n";
}
