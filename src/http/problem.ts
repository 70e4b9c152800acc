import type { Refusal, RefusalCode } from "../core/refusal.ts";

const STATUS: Record<RefusalCode, number> = {
  BAD_USER_INPUT: 400,
  UNAUTHENTICATED: 401,
  FORBIDDEN: 403,
  NOT_FOUND: 404,
  CONFLICT: 409,
  LIMIT_EXCEEDED: 413,
  RATE_LIMITED: 429,
  UNREADABLE_DATA: 500,
  SERVICE_UNAVAILABLE: 503,
  STORAGE_FULL: 507,
};

const TITLES: Record<number, string> = {
  400: "Bad Request",
  401: "Unauthorized",
  403: "Forbidden",
  404: "Not Found",
  405: "Method Not Allowed",
  409: "Conflict",
  413: "Content Too Large",
  415: "Unsupported Media Type",
  422: "Unprocessable Content",
  429: "Too Many Requests",
  500: "Internal Server Error",
  503: "Service Unavailable",
  507: "Insufficient Storage",
};

const HEADERS: Record<number, Record<string, string>> = {
  401: { "WWW-Authenticate": 'Bearer realm="nineline"' },
  405: { Allow: "POST" },
  429: { "Retry-After": "60" },
  503: { "Retry-After": "5" },
};

export function statusOf(refusal: Refusal): number {
  return STATUS[refusal.code];
}

export function headersFor(status: number): Record<string, string> {
  return HEADERS[status] ?? {};
}

/** RFC 9457 problem details. */
export function problem(status: number, code: string, detail: string, extensions: object = {}): Response {
  return Response.json(
    { type: "about:blank", title: TITLES[status], status, detail, code, ...extensions },
    { status, headers: { "Content-Type": "application/problem+json", ...headersFor(status) } },
  );
}
