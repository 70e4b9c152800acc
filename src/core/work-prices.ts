export const FEWER_REPORTS = "Ask for a shorter window, a smaller page or fewer reports.";
const FEWER_RULES = "Use a shorter window, or fewer repeating exclusions at once.";
const SHORTER_LISTS = "Send shorter lists, or use them in fewer fields.";
const SMALLER_ANSWER = "Ask for fewer items, or fewer fields of each.";

/**
 * The units of work that each thing costs a request, and how to ask for less of it. What is read or answered is priced
 * by the memory that it takes as much as by its time. A byte from D1 costs at least 8, which keeps an answer that the
 * allowance covers within D1's limit. A calculator counts the turns of its own loops.
 */
export const WORK_PRICES = {
  query: [300_000, FEWER_REPORTS],
  row: [1200, FEWER_REPORTS],
  wideRow: [5000, FEWER_REPORTS],
  digestByte: [8, FEWER_REPORTS],
  packedByte: [30, FEWER_REPORTS],
  passingByte: [1, FEWER_REPORTS],
  passingRun: [10, FEWER_REPORTS],
  keptRun: [200, FEWER_REPORTS],
  run: [250, FEWER_REPORTS],
  fleet: [15_000_000, "Ask for fewer fleets."],
  notifier: [15_000_000, "Create or test fewer notifiers at once."],
  report: [5000, FEWER_REPORTS],
  interval: [60, FEWER_REPORTS],
  annotation: [20, FEWER_REPORTS],
  blamedInterval: [40, FEWER_REPORTS],
  blameTally: [400, FEWER_REPORTS],
  termsPeriod: [2000, FEWER_REPORTS],
  recurrence: [30_000, FEWER_RULES],
  recurrenceDay: [500, FEWER_RULES],
  creditLine: [3000, "Ask for fewer credits, or for fewer outages or clauses."],
  fault: [4000, FEWER_REPORTS],
  inputObject: [3000, SHORTER_LISTS],
  inputValue: [20, SHORTER_LISTS],
  answerItem: [100, SMALLER_ANSWER],
  answerField: [220, SMALLER_ANSWER],
  answerNameCharacter: [5, SMALLER_ANSWER],
} as const;

export type WorkKind = keyof typeof WORK_PRICES;
