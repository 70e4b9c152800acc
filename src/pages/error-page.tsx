import type { Context } from "hono";
import type { AppEnv } from "../http/env.ts";
import { page } from "./layout.tsx";

const SIGNED_OUT =
  "Nothing was changed, as you are not signed in. To keep what you typed, sign in in another tab, and then reload this page.";

export function signInPage(c: Context<AppEnv>, next: string, problem: string | null) {
  const body = (
    <div class="narrow">
      <h1>Sign in</h1>
      <p>Stored data needs a READ or ADMIN key. A local start prints the admin token, and a link that signs you in.</p>
      {problem && (
        <p class="notice" role="alert">
          {problem}
        </p>
      )}
      <form class="controls" method="post" action="/sign-in">
        <input type="hidden" name="next" value={next} />
        <label class="wide">
          Key <input type="password" name="key" autocomplete="current-password" required />
        </label>
        <button type="submit">Sign in</button>
      </form>
    </div>
  );
  return page(c, "Sign in", body, 401);
}

export function errorPage(c: Context<AppEnv>, status: number, message: string) {
  const { pathname, search } = new URL(c.req.url);
  if (status === 401)
    return signInPage(c, pathname + search, !c.env.ADMIN_TOKEN ? message : c.req.method === "POST" ? SIGNED_OUT : null);
  const title = status === 404 ? "Not found" : c.req.method === "POST" ? "This was not done" : "This cannot be shown";
  const body = (
    <div class="narrow">
      <h1>{title}</h1>
      <p class="notice" role="alert">
        {message}
      </p>
      <p>
        Go back and change it, or <a href="/fleet">see all reports</a>.
      </p>
    </div>
  );
  return page(c, title, body, status);
}
