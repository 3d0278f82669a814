// A command line as a shell reads and writes it, with quotes but no expansion.

/** Splits `line` at the spaces that lie outside quotes. A quote that is never closed is an ordinary character. */
export function splitWords(line: string): string[] {
  const words = line.match(/(?:'[^']*'|"[^"]*"|\\'|\S)+/g) ?? [];
  const unquote = (part: string) => (part === "\\'" ? "'" : part.slice(1, -1));
  return words.map((word) => word.replace(/'[^']*'|"[^"]*"|\\'/g, unquote));
}

/** Joins `words` into a line that can be pasted into a POSIX shell. */
export function joinWords(words: string[]): string {
  const quote = (word: string) =>
    /^[\p{L}\p{N}_./,:=+-]+$/u.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
  return words.map(quote).join(" ");
}
