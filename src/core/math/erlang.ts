export interface ErlangLoss {
  blocking: number;
  /** 1 − blocking, with all its digits. */
  passing: number;
  /** The mean number of idle circuits: circuits − carried traffic, with all its digits. */
  idle: number;
}

/**
 * The blocking by Erlang's loss formula, adding one circuit at a time. `onCircuit` is told how much blocking each one
 * removes. Carrying the mean number of idle circuits along gives that without a subtraction, which would cost digits.
 */
export function erlangLoss(
  circuits: number,
  erlangs: number,
  onCircuit?: (circuit: number, blockingRemoved: number) => void,
): ErlangLoss {
  let blocking = 1;
  let passing = 0;
  let idle = 0;
  for (let circuit = 1; circuit <= circuits; circuit++) {
    const divisor = circuit + erlangs * blocking;
    onCircuit?.(circuit, (blocking * (1 + idle)) / divisor);
    passing = circuit / divisor;
    blocking = (erlangs * blocking) / divisor;
    idle = passing * (1 + idle);
  }
  return { blocking, passing, idle };
}
