import { request as httpRequest } from "node:http";
import { request as httpsRequest } from "node:https";
import { connect as connectTcp, type LookupFunction } from "node:net";
import { createSecureContext, type SecureContext } from "node:tls";
import { VERSION } from "../../../core/version.ts";
import { errorCode } from "../../failure.ts";
import type { Addresses, Dial, Outcome } from "./attempt.ts";
import { OwnFault } from "./attempt.ts";

/** This machine is out of something, or its own rules forbid the attempt. */
const OWN_CODES = [
  "EMFILE",
  "ENFILE",
  "ENOMEM",
  "ENOBUFS",
  "EAGAIN",
  "EADDRINUSE",
  "EADDRNOTAVAIL",
  "EAFNOSUPPORT",
  "EPERM",
  "EACCES",
];
/** No connection came about. Any other error is a wrong answer, such as a bad certificate. */
const FAILURE_CODES = /^E(CONN|TIMEDOUT|HOST|NET|PIPE)/;
/** As much as browsers take. Node's own 16 KB would call a site with many cookies down. */
const MAX_HEADER_BYTES = 256 * 1024;

let secureContext: SecureContext | undefined;

/** Succeeds when the TCP handshake is done. */
export const dialTcp: Dial = ({ host, url }, addresses, timeoutMs, settle) => {
  const socket = connectTcp({ host, port: Number(url.port), ...among(addresses, timeoutMs) });
  socket.on("connect", () => settle({ setup: "SUCCESS" })).on("error", (error) => settle(outcomeOf(error)));
  return () => socket.destroy();
};

/** Succeeds when a GET on a new connection is answered with a status below 400. The body is not read. */
export const dialHttp: Dial = ({ url }, addresses, timeoutMs, settle) => {
  const headers = { "User-Agent": `nineline/${VERSION}` };
  const options = { agent: false, headers, maxHeaderSize: MAX_HEADER_BYTES, ...among(addresses, timeoutMs) };
  if (url.protocol === "https:") secureContext ??= createSecureContext();
  const secure = { ...options, secureContext };
  const request = url.protocol === "https:" ? httpsRequest(url, secure) : httpRequest(url, options);
  request.on("response", ({ statusCode = 0 }) =>
    settle(statusCode < 400 ? { setup: "SUCCESS" } : { setup: "ERROR", reason: `HTTP ${statusCode}` }),
  );
  request.on("error", (error) => settle(outcomeOf(error))).end();
  return () => request.destroy();
};

/** Tries the addresses in turn. Node's own patience with each is under a second, which would fail a slow link. */
function among(addresses: Addresses, timeoutMs: number) {
  const lookup: LookupFunction = (_name, _options, answer) => process.nextTick(answer, null, addresses);
  return { lookup, autoSelectFamily: true, autoSelectFamilyAttemptTimeout: Math.ceil(timeoutMs / 2) };
}

function outcomeOf(error: Error): Outcome | OwnFault {
  const codes = (error instanceof AggregateError ? error.errors : [error]).map(errorCode);
  const reason = codes.find((code) => !OWN_CODES.includes(code));
  if (reason === undefined) return new OwnFault(`This machine cannot open a connection (${codes[0]}).`);
  return { setup: FAILURE_CODES.test(reason) ? "FAILURE" : "ERROR", reason };
}
