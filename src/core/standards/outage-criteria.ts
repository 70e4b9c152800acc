import { type Source, source } from "./source.ts";

export type TestProfile =
  "X137_SWITCHED" | "X137_PERMANENT" | "I355_PSCT_SWITCHED" | "I355_PSCT_PERMANENT" | "I355_CSCT" | "SETUPS_ONLY";

export interface ProfileRules {
  /** Calls are set up and cleared, so the set-up and disconnect criteria apply. */
  switched: boolean;
  /** Packets are carried, so the throughput, error and reset criteria apply. */
  packet: boolean;
  /** The set-up criterion is the only one, as a probe that only sets up connections has no Phase II. */
  setupsOnly?: true;
  maxDisconnectProbability: number;
  table: Source;
  linkClause: Source;
  minimalTestClause: Source;
}

const X137 = {
  packet: true,
  maxDisconnectProbability: 0.01,
  table: source("X137", "4, Table 2"),
  linkClause: source("X137", "4"),
  minimalTestClause: source("X137", "A.1.1"),
};

const PSCT = {
  packet: true,
  maxDisconnectProbability: 0.001,
  table: source("I355", "2.1, Table 3"),
  linkClause: source("I355", "2.1"),
  minimalTestClause: source("I355", "A.1.1"),
};

export const PROFILES: Record<TestProfile, ProfileRules> = {
  X137_SWITCHED: { ...X137, switched: true },
  X137_PERMANENT: { ...X137, switched: false },
  I355_PSCT_SWITCHED: { ...PSCT, switched: true },
  I355_PSCT_PERMANENT: { ...PSCT, switched: false },
  I355_CSCT: {
    switched: true,
    packet: false,
    maxDisconnectProbability: 0.001,
    table: source("I355", "3.1, Table 5"),
    linkClause: source("I355", "3.1"),
    minimalTestClause: source("I355", "A.1.2"),
  },
  SETUPS_ONLY: { ...X137, switched: true, packet: false, setupsOnly: true },
};

/** X.137 Table 2 and I.355 Table 3. A value at its threshold is acceptable. */
export const PACKET_THRESHOLDS = { minBitsPerSecond: 80, maxResidualErrorRatio: 0.001, maxResetProbability: 0.015 };

/** X.137 A.1.1; I.355 A.1.1 and A.1.2. */
export const MINIMAL_TEST = { setups: 4, maxResets: 4, maxDisconnects: 1 };

/** X.137 clause 4. */
export const DATA_LINK = { maxShareOutOfTransfer: 0.01, interruptionBelowSeconds: 1, busyBelowSeconds: 10 };
