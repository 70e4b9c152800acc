import { logSum } from "./log-space.ts";

/**
 * ln of the mean number of steps from state 0 until absorption: the first row sum of the fundamental matrix.
 * Each row holds ln of the probability of going to each state, and last that of being absorbed.
 * States are eliminated one at a time, which needs no subtraction; inverting I − Q would lose every digit.
 */
export function logStepsToAbsorption(logTransitions: readonly (readonly number[])[]): number {
  const states = logTransitions.map((row) => ({ to: [...row], logSteps: 0 }));
  for (let removed = states.pop(); removed; removed = states.pop()) {
    const index = states.length;
    const { to: onward, logSteps } = removed;
    onward.splice(index, 1);
    const logLeaving = logSum(...onward);
    if (index === 0) return logSteps - logLeaving;
    for (const state of states) {
      const logVisits = (state.to.splice(index, 1)[0] as number) - logLeaving;
      if (logVisits === -Infinity) continue;
      state.logSteps = logSum(state.logSteps, logVisits + logSteps);
      state.to = state.to.map((direct, target) => logSum(direct, logVisits + (onward[target] as number)));
    }
  }
  return -Infinity;
}
