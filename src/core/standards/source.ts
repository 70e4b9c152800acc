const EDITIONS = {
  X137: "ITU-T X.137 (08/1997)",
  I355: "ITU-T I.355 (03/1993)",
  X147: "ITU-T X.147 (2003) Amendment 1 (04/2004)",
  E550: "ITU-T E.550 (03/1993)",
  G821: "ITU-T G.821 (08/1996), as described by Mitić, Lebl and Markov",
} as const;

export type Recommendation = keyof typeof EDITIONS;

export interface Source {
  recommendation: Recommendation;
  edition: string;
  clause: string;
}

/** A citation of a clause, with its Recommendation's edition. */
export function source(recommendation: Recommendation, clause: string): Source {
  return { recommendation, edition: EDITIONS[recommendation], clause };
}
