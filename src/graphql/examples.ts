/** The playground's tabs. Tests run each one. */
export const EXAMPLES = [
  `# What must a connection achieve? This is X.137's Type 1 example.
# Press the play button. Calculators need no key.
query EndToEnd {
  concatenate(
    portions: [
      { name: "origin", type: X137_NATIONAL_A }
      { name: "international", type: X137_INTERNATIONAL_A }
      { name: "destination", type: X137_NATIONAL_A }
    ]
  ) {
    total { availabilityPercent downtimeMinutesPerYear mtbsoHours mttsrHours }
    portions { name downtimeShare }
  }
}
`,
  `# One portion's objective. In X.147 it depends on length.
query Objective {
  portionObjective(type: X147_INTEROPERATOR, length: { airKm: 2000 }) {
    effectiveLengthKm
    objective { availabilityPercent mtbsoHours mttsrHours }
    source { edition clause }
    notes { message }
  }
}
`,
  `# How do we test that? A sequential test of call set-up (X.137 A.4).
query SequentialTest {
  sprt(z: 0.7, error: 0.05) {
    whenAvailable { expectedAttempts probabilityOfUnavailable }
    decide(outcomes: [FAILURE, SUCCESS, SUCCESS, SUCCESS]) { decision attempts }
    decisionTable(attempts: 12) { attempts availableAtMostFailures unavailableAtLeastFailures }
  }
}
`,
  `# Did it? Stores three samples for a portion named "example", and reports on them.
# Stored data needs a key: under Headers, put {"Authorization": "Bearer YOUR_KEY"}.
mutation FirstReport {
  samplesIngest(
    samples: [
      { portion: "example", time: "2025-03-14T10:00:00Z", state: AVAILABLE }
      { portion: "example", time: "2025-03-14T10:12:00Z", state: UNAVAILABLE }
      { portion: "example", time: "2025-03-14T10:15:00Z", state: AVAILABLE }
    ]
  ) { accepted userErrors { message } }
  portionSet(key: "example", input: { objective: { type: X137_NATIONAL_A } }) {
    portion {
      report(from: "2025-03-14T10:00:00Z", to: "2025-03-14T10:30:00Z") {
        availabilityPercent
        verdict
        outages { nodes { start end } }
      }
    }
    userErrors { message }
  }
}
`,
];
