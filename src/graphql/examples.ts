/** The playground's tabs. Tests run each one, and check that its lines fit the editor at 1,280 px. */
export const EXAMPLES = [
  `# What must a connection achieve? This is
# X.137's Type 1 example. Press play.
# Calculators need no key.
query EndToEnd {
  concatenate(
    portions: [
      { name: "origin", type: X137_NATIONAL_A }
      {
        name: "international"
        type: X137_INTERNATIONAL_A
      }
      {
        name: "destination"
        type: X137_NATIONAL_A
      }
    ]
  ) {
    total {
      availabilityPercent
      downtimeMinutesPerYear
      mtbsoHours
      mttsrHours
    }
    portions { name downtimeShare }
  }
}
`,
  `# One portion's objective. In X.147 it
# depends on length.
query Objective {
  portionObjective(
    type: X147_INTEROPERATOR
    length: { airKm: 2000 }
  ) {
    effectiveLengthKm
    objective {
      availabilityPercent
      mtbsoHours
      mttsrHours
    }
    source { edition clause }
    notes { message }
  }
}
`,
  `# How do we test that? A sequential test of
# call set-up (X.137 A.4).
query SequentialTest {
  sprt(z: 0.7, error: 0.05) {
    whenAvailable {
      expectedAttempts
      probabilityOfUnavailable
    }
    decide(
      outcomes: [
        FAILURE, SUCCESS, SUCCESS, SUCCESS
      ]
    ) {
      decision
      attempts
    }
    decisionTable(attempts: 12) {
      attempts
      availableAtMostFailures
      unavailableAtLeastFailures
    }
  }
}
`,
  `# What does a protection path gain, if both
# paths share a duct?
query Protection {
  topology(
    portions: [
      {
        name: "duct"
        availabilityPercent: 99.99
        mttsrHours: 12
      }
      {
        name: "main"
        availabilityPercent: 99.5
        mttsrHours: 4
      }
      {
        name: "spare"
        availabilityPercent: 99
        mttsrHours: 4
      }
    ]
    structure: {
      parallel: [
        {
          series: [
            { portion: "duct" }
            { portion: "main" }
          ]
        }
        {
          series: [
            { portion: "duct" }
            { portion: "spare" }
          ]
        }
      ]
    }
  ) {
    total { availabilityPercent mtbsoHours }
    portions { name singlePointOfFailure }
  }
}
`,
  `# Do 300 good samples show 99.5%? (X.137 A.2)
query Sampling {
  availabilityEstimate(
    samples: 300
    failed: 0
    objectivePercent: 99.5
  ) { lowerPercent verdict notes { message } }
}
`,
  `# Did it? Stores three samples for a portion
# named "example", and reports on them.
# Stored data needs a key: sign in at /sign-in,
# or under Headers put
# {"Authorization": "Bearer YOUR_KEY"}
mutation FirstReport {
  samplesIngest(
    samples: [
      {
        portion: "example"
        time: "2025-03-14T10:00:00Z"
        state: AVAILABLE
      }
      {
        portion: "example"
        time: "2025-03-14T10:12:00Z"
        state: UNAVAILABLE
      }
      {
        portion: "example"
        time: "2025-03-14T10:15:00Z"
        state: AVAILABLE
      }
    ]
  ) { accepted userErrors { message } }
  portionSet(
    key: "example"
    input: {
      objective: { type: X137_NATIONAL_A }
    }
  ) {
    portion {
      report(
        from: "2025-03-14T10:00:00Z"
        to: "2025-03-14T10:30:00Z"
      ) {
        availabilityPercent
        verdict
        outages { nodes { start end } }
      }
    }
    userErrors { message }
  }
}
`,
  `# Every portion, with its state and a report.
# This needs a key too.
query Fleet {
  portions(first: 20) {
    nodes {
      key
      status { state since }
      report(
        from: "2025-01-01T00:00:00Z"
        to: "2035-01-01T00:00:00Z"
      ) { availabilityPercent outageCount }
    }
    pageInfo { hasNextPage endCursor }
  }
}
`,
];
