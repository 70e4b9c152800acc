import { request } from "./client.ts";

export const OWN_SITE = { "Sec-Fetch-Site": "same-origin" };

export const open = (path, options = {}) =>
  request(path, { d1: { maxQueries: 1000 }, ...options, headers: { Accept: "text/html", ...options.headers } });

/** Posts a form as a browser on one of our pages does. With a `file`, it is multipart. */
export async function post(path, fields, { headers = OWN_SITE, ...options } = {}) {
  const isMultipart = path === "/import";
  const form = isMultipart ? new FormData() : new URLSearchParams();
  for (const [name, value] of Array.isArray(fields) ? fields : Object.entries(fields)) form.append(name, value);
  const encoded = new Response(form);
  const type = { "Content-Type": encoded.headers.get("Content-Type") };
  return open(path, {
    ...options,
    body: new Uint8Array(await encoded.arrayBuffer()),
    headers: { ...type, ...headers },
  });
}

const ENTITIES = { amp: "&", lt: "<", gt: ">", quot: '"', "#39": "'" };
const unescapeHtml = (html) => html.replace(/&(amp|lt|gt|quot|#39);/g, (_, name) => ENTITIES[name]);

/** What a page says, with single spaces. */
export const wordsOf = ({ text }) => unescapeHtml(text.replace(/<[^>]*>/g, " ")).replace(/\s+/g, " ");

/** What a browser would send if the page's form were left as it is. */
export function fieldsOf({ text }) {
  const controls = /<input([^>]*)>|<(select|textarea)([^>]*)>(.*?)<\/\2>/gs;
  return [...text.slice(text.indexOf("<main")).matchAll(controls)].flatMap(([, input, tag, others, inner]) => {
    const attribute = (name, of = input ?? others) => new RegExp(` ${name}="([^"]*)"`).exec(of)?.[1];
    const type = attribute("type");
    if (type === "file" || (["checkbox", "radio"].includes(type) && attribute("checked") === undefined)) return [];
    const option = () => (/<option[^>]* selected[^>]*>/.exec(inner) ?? /<option[^>]*>/.exec(inner))[0];
    const value = tag === "textarea" ? inner : attribute("value", tag ? option() : input);
    return [[attribute("name"), unescapeHtml(value ?? "")]];
  });
}

/** The page's fields, with these in place of those of the same name. */
export const filledIn = (page, typed) => [
  ...fieldsOf(page).filter(([name]) => !(name in typed)),
  ...Object.entries(typed),
];
