import { Presets, SingleBar } from "cli-progress";

/** Runs `work` under a progress bar, which shows only on a terminal. */
export async function withProgress<Result>(
  total: number,
  work: (show: (done: number) => void) => Promise<Result>,
): Promise<Result> {
  const bar = new SingleBar({ format: "{bar} {percentage}% | {eta_formatted} left" }, Presets.shades_classic);
  bar.start(total, 0);
  try {
    const result = await work((done) => bar.update(Math.min(done, total)));
    bar.update(total);
    return result;
  } finally {
    bar.stop();
  }
}
