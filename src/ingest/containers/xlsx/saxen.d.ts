/** The part of saxen that we use. It ships no types. */
declare module "saxen" {
  export class Parser {
    on(event: "openTag", handle: (name: string, attributes: () => Record<string, string>) => void): void;
    on(event: "closeTag" | "text" | "cdata", handle: (nameOrText: string) => void): void;
    on(event: "error", handle: (error: Error) => void): void;
    write(xml: string): void;
    end(): void;
  }
}
