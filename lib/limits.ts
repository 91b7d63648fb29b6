/** Every limit that a user can meet. Input past one is refused at once, with the limit in the message. */
export const limits = {
  /** An amount is below 10 to this power. */
  amountDigits: 24,
  amountPlaces: 24,
  /** Digits in the common denominator of a market's fractions, which every sum then carries. */
  denominatorDigits: 300,
  /** Digits in the numerator or denominator of a level. A dense market of a million links needs about 4,000. */
  levelDigits: 100_000,
  /** Bits in the denominators of all exact levels, or in a batch's fixed-point flows. */
  solverBits: 2 ** 33,
  /** With weights: the squares of the digits in the levels' denominators, added up. It is about 20 s of solving. */
  levelWork: 3e11,
  /** Characters in the id of a supplier, demander, operator or market. A link's id may join two of them. */
  idLength: 256,
  unitLength: 40,
  /** Links times periods. */
  links: 2_000_000,
  /** Nodes times periods; or suppliers, and demanders likewise. */
  nodes: 2_000_000,
  /** Periods in a market, and in a delay. A year of five minutes has 105,120. */
  periods: 200_000,
  priority: 1_000_000,
  /** A market or a report. The place of a fault in broken JSON is found in one string, and V8 holds none of 512 MiB. */
  fileBytes: 500 * 2 ** 20,
  /** A result, written or read. Offsets into its bytes have 31 bits. */
  resultBytes: 2000 * 2 ** 20,
  jsonDepth: 32,
  /** Objects and lists in one JSON document. */
  jsonContainers: 6_100_000,
  /** What a workbook may unpack to. */
  workbookBytes: 1024 * 2 ** 20,
  /** What a report's workbook may unpack to: a base, and more for each row that the report may have. */
  reportWorkbookBytes: { base: 8 * 2 ** 20, perRow: 400 },
  /** How many times its packed size a large part of a workbook may unpack to. Real ones stay below 50. */
  workbookRatio: 200,
  /** Rows of an exported sheet. The writer holds it whole, at about 3 KB a row. */
  sheetRows: 500_000,
  /** Cells of an exported workbook with periods, at about 200 bytes each. */
  workbookCells: 5_000_000,
  /** The most that a spreadsheet's cell holds. */
  cellLength: 32_767,
  /** Links and nodes in the page of `solve --html`, and those times periods. A browser holds all of them at once. */
  pageRows: 50_000,
  pageRowPeriods: 1_000_000,
  workbookSheets: 1000,
  workbookStyles: 131_072,
  workbookStyleBytes: 64 * 2 ** 20,
  /** The parts of a workbook that only list other parts. */
  workbookIndexBytes: 16 * 2 ** 20,
  /** Different texts in a workbook: eight for each link. */
  workbookTexts: 16_000_000,
  /** Room for dashes and margins beside the most links. */
  matrixCells: 8_000_000,
  /** Rows with something in them that may stand above the first header. */
  rowsAboveHeader: 100,
  /** How often `column` may be given. */
  columnChoices: 100,
  /** Putting accents in order takes time that grows with the square of their number. This is Unicode's own bound. */
  accentsOnLetter: 30,
  /** Tables in one sheet or text file. */
  tablesInSheet: 100,
  /** Different time zones in one report. */
  zonesInReport: 50,
  /** Bytes in a cell of a table that is read. */
  cellBytes: 4096,
  tableColumns: 16_384,
  /** Faults named in one error. */
  faultsShown: 20,

  /** An invocation's event, and its answer. A JSON body grows by about a fifth inside the event. */
  lambdaPayloadBytes: 6 * 2 ** 20,
  /** One part of an upload or a download, which fits in that payload as base64. */
  partBytes: 4 * 2 ** 20,
  /** What a gzipped request may unpack to. */
  unpackedBodyBytes: 16 * 2 ** 20,
  /** Large reports of one operator that are read at one time. */
  filesReadAtOnce: 2,
  rowsInReport: 250_000,
  idempotencyKeyLength: 255,
  /** How far ahead a report may take effect. */
  daysAhead: 366,
  /** Requests by one operator, or by a market's auditors, in each window of `rateWindowSeconds`. */
  requestsInWindow: 3000,
  rateWindowSeconds: 10,
  /** What one operator may report: in a minute, between two gates, and dated ahead in a day. */
  reportsInMinute: 1000,
  reportsInRound: 100_000,
  reportedRowsInRound: 10_000_000,
  plannedRowsInDay: 250_000,
  /** Dated rows that one operator may leave standing: so many for each row that it holds, within these bounds. */
  standingRows: { perRow: 800, least: 20_000, most: 1_000_000 },
  /** Of those, rows that are in effect and have an end, for each row held. Real reports seldom overlap. */
  endingRowsPerRow: 32,
  /** Rows of each kind that the preview of a new version lists. */
  changesShown: 100,
  /** A dry run in one request solves no larger market. */
  previewLinks: 100_000,
  /** A receipt carries its report's rows up to this size. */
  receiptRowBytes: 64 * 2 ** 10,
  plansInReceipt: 100,
  witnessesInRound: 100,
  /** Changes of the signing key. */
  handovers: 100,
  /** Reports that had taken effect, which one operator may withdraw in a day. */
  withdrawalsInDay: 200,
  /** For how long a report that no longer holds can be withdrawn. */
  withdrawalDays: 7,
  /** Plans shown with a link's current capacity. */
  plansShown: 100,
  itemsInPage: 5000,
  /** Rounds whose gates have closed, and that are not yet published. */
  waitingRounds: 20,
  /** Reports that a blocked round names. */
  missingReportsShown: 100,
  webhookUrlLength: 2000,
  /** How long an operator's server may take to answer a notice, and for how long a notice is tried again. */
  webhookSeconds: 10,
  noticeHours: 24,
  /** How long a rotated key may go on working. */
  graceSeconds: 7 * 86_400,
} as const;
