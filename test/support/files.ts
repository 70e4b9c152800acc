const FILES = import.meta.glob("../ingest/files/*", { query: "?url&inline", import: "default", eager: true });

/** The bytes of a file in test/ingest/files. */
export const file = (name) => Buffer.from(FILES[`../ingest/files/${name}`].split("base64,")[1], "base64");

export const FILE_NAMES = Object.keys(FILES).map((path) => path.split("/").at(-1));
