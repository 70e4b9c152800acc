/** A caveat on a result. Programs rely on the code; the message is for people. */
export interface Note {
  code: string;
  message: string;
  suggestions?: readonly Suggestion[];
}

/** An option that settles what a refusal or a note is about, as data for programs and pages. */
export interface Suggestion {
  option: string;
  /** The option's whole value, with what was given already. Each `?` stands for what only the user can know. */
  value: string;
  /** What a `?` may be. */
  choices?: readonly string[];
  /** When to choose this one, as the end of a sentence. */
  means?: string;
}

export function note(code: string, message: string): Note {
  return { code, message };
}

/** For spreading into a list of notes. */
export function noteIf(applies: boolean, code: string, message: string): Note[] {
  return applies ? [note(code, message)] : [];
}

export function distinctNotes(notes: readonly Note[]): Note[] {
  return [...new Map(notes.map((each) => [each.code + each.message, each])).values()];
}
