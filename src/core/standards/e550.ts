/** 5.4: the objectives for complete and for partial faults, in (equivalent) hours a year. */
export const MAX_TOTAL_HOURS = 0.4;
export const MAX_PARTIAL_HOURS = 1;

/** 5.4: shorter faults are outside the criterion. */
export const MIN_FAULT_SECONDS = 10;
