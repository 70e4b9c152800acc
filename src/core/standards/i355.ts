import { note } from "../note.ts";
import type { PortionStandard } from "./portion-standard.ts";
import { source } from "./source.ts";

const EDITION = note("LATER_EDITIONS", "This follows I.355 of 1993. Later editions exist and may differ.");

function packetSwitched(description: string, availabilityPercent: number, mtbsoHours: number): PortionStandard {
  return {
    description: `ISDN packet-switched ${description}`,
    source: source("I355", "2.3, Table 4"),
    figures: { availabilityPercent, mtbsoHours },
    notes: [note("PROVISIONAL", "I.355 takes these objectives from X.137 and marks them as provisional."), EDITION],
  };
}

function circuitSwitched(description: string, mtbsoHours: number): PortionStandard {
  return {
    description: `ISDN circuit-switched ${description}`,
    source: source("I355", "3.3, Table 6"),
    figures: { availabilityPercent: 99.5, mtbsoHours },
    notes: [note("PROVISIONAL", "I.355 marks these objectives as provisional and unsubstantiated."), EDITION],
  };
}

function dedicatedCircuit(description: string): PortionStandard {
  return {
    description: `ISDN dedicated-circuit ${description}`,
    source: source("I355", "4.3, Table 7"),
    figures: null,
    notes: [note("NO_STANDARD_OBJECTIVE", "I.355 leaves dedicated-circuit objectives for further study."), EDITION],
  };
}

export const I355_PORTIONS = {
  I355_PSCT_MPT_MPI_A: packetSwitched("national portion over land, through one access network", 99.5, 1200),
  I355_PSCT_MPT_MPI_B: packetSwitched("national portion of any other kind", 99, 800),
  I355_PSCT_MPI_MPI_A: packetSwitched("international portion over land, with no transit network", 99.5, 1600),
  I355_PSCT_MPI_MPI_B: packetSwitched("international portion of any other kind", 99, 800),
  I355_CSCT_MPT_MPI: circuitSwitched("national portion", 1200),
  I355_CSCT_MPI_MPI: circuitSwitched("international portion", 1600),
  I355_DCCT_MPT_MPI: dedicatedCircuit("national portion"),
  I355_DCCT_MPI_MPI: dedicatedCircuit("international portion"),
};
