/** A caveat on a result. Programs rely on the code; the message is for people. */
export interface Note {
  code: string;
  message: string;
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
