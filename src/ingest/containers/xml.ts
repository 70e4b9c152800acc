import { Parser } from "saxen";

export interface XmlVisitor {
  open?(name: string, attribute: (name: string) => string | undefined): void;
  text?(text: string): void;
  close?(name: string): void;
}

const localName = (name: string) => name.slice(name.indexOf(":") + 1);

/** Names come without their namespace prefix, which writers choose freely. */
export function visitXml(xml: string, visitor: XmlVisitor): void {
  const parser = new Parser();
  parser.on("openTag", (name, attributes, decode) =>
    visitor.open?.(localName(name), (wanted) => {
      const all = attributes();
      const value = all[wanted] ?? Object.entries(all).find(([key]) => localName(key) === wanted)?.[1];
      return value && decode(value);
    }),
  );
  parser.on("text", (text, decode) => visitor.text?.(decode(text)));
  parser.on("closeTag", (name) => visitor.close?.(localName(name)));
  parser.on("error", (error) => {
    throw error;
  });
  parser.parse(xml);
}

/** Some attributes of each element with this name, in order. */
export function attributesOf(xml: string, element: string, names: readonly string[]): (string | undefined)[][] {
  const found: (string | undefined)[][] = [];
  visitXml(xml, { open: (name, attribute) => void (name === element && found.push(names.map(attribute))) });
  return found;
}
