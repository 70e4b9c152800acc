import { zipSync } from "fflate";

export const zip = (parts, options?) =>
  Buffer.from(
    zipSync(Object.fromEntries(Object.entries(parts).map(([name, part]) => [name, Buffer.from(part)])), options),
  );
export const escapeXml = (text) => text.replace(/[&<>"]|[^\0-\x7f]/gu, (character) => `&#${character.codePointAt(0)};`);

export const row = (...cells) => `<row>${cells.join("")}</row>`;
export const text = (value) => `<c t="inlineStr"><is><t>${value}</t></is></c>`;
export const number = (value, style = 0) => `<c s="${style}"><v>${value}</v></c>`;

/** Style 0 is General. The others are `formats`, as codes or as the ids of built-in ones. */
export function workbook(rows, { formats = [], strings = "", properties = "", after = "", sheets = "" } = {}) {
  const link = (type, target) => `<Relationship Id="${type}" Type="x/${type}" Target="${target}"/>`;
  const idOf = (format, i) => (typeof format === "number" ? format : 164 + i);
  const codes = formats.map((code, i) => `<numFmt numFmtId="${164 + i}" formatCode="${escapeXml(String(code))}"/>`);
  const styles = [0, ...formats.map(idOf)].map((id) => `<xf numFmtId="${id}"/>`);
  return zip({
    "xl/workbook.xml": `<workbook>${properties}<sheets><sheet name="Log" r:id="worksheet"/>${sheets}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<r>${link("worksheet", "/xl/s.xml")}${link("sharedStrings", "t.xml")}${link("styles", "../y.xml")}</r>`,
    "xl/t.xml": `<sst>${strings}</sst>`,
    "y.xml": `<s>${codes.join("")}<cellStyleXfs><xf/></cellStyleXfs><cellXfs>${styles.join("")}</cellXfs></s>`,
    "xl/s.xml": `<worksheet><sheetData>${rows}</sheetData>${after}</worksheet>`,
  });
}
