export const codes = ({ notes }) => notes.map((note) => note.code);
