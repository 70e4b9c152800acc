import { spawn } from "node:child_process";

/**
 * Makes a running child end when this process does, even by SIGKILL. A shell waits on a pipe from this process, and
 * kills the child if the pipe closes without a line. Windows has no such shell, and ends a process's children itself.
 *
 * @param {import("node:child_process").ChildProcess} child
 */
export function tether(child) {
  const watcher = spawn("/bin/sh", ["-c", 'read -r _ || kill -9 "$0"', String(child.pid)], {
    stdio: ["pipe", "ignore", "ignore"],
  });
  watcher.on("error", () => {});
  watcher.stdin.on("error", () => {});
  child.once("exit", () => watcher.stdin.end("\n"));
}
