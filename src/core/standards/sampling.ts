// X.137 clause 4, A.2 and A.3. I.355 2.1, A.2 and A.3 give the same figures.

export const MIN_SAMPLES = 300;
export const MIN_SPACING_HOURS = 7;
export const SAMPLE_MINUTES = { atLeast: 5, below: 20 };
export const INTERVAL_MINUTES = { atLeast: 30, atMost: 180 };
/** The intervals together should last longer than this many times the expected MTBSO. */
export const MTBSO_MULTIPLE = 3;
