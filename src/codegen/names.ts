/**
 * Identifiers for generated code. They resemble the user's names, and can never clash with them, ours or JavaScript's.
 */

const TAKEN_BY_JAVASCRIPT = `
  abstract any arguments as async await boolean break case catch class const constructor continue debugger declare
  decodeURI decodeURIComponent default delete do else encodeURI encodeURIComponent enum escape eval export exports
  extends false finally for function globalThis hasOwnProperty if implements import in instanceof interface isFinite
  isNaN isPrototypeOf let module new null number package parseFloat parseInt private propertyIsEnumerable protected
  public require return static string super switch this throw toLocaleString toString true try type typeof undefined
  unescape valueOf var void while with yield
`
  .trim()
  .split(/\s+/);

const GREEK = `
  alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma sigma tau upsilon phi
  chi psi omega
`
  .trim()
  .split(/\s+/);

/** The kernel printers add these to an array's name. */
const SUFFIXES = ["", "Re", "Im", "Values"];

function capitalized(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1);
}

export function camelCase(name: string): string {
  const latin = name.replace(
    /[α-ω]/giu,
    (letter) => `_${GREEK[letter.toLowerCase().charCodeAt(0) - "α".charCodeAt(0)] ?? ""}_`,
  );
  const [first = "value", ...others] = latin
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .split(/[^A-Za-z0-9]+/)
    .filter(Boolean);
  // V and W2 keep their capital, while Math and Infinity lose theirs.
  const head = /^\d/.test(first)
    ? `value${first}`
    : /^[A-Z]\d*$/.test(first)
      ? first
      : first[0].toLowerCase() + first.slice(1);
  return head + others.map(capitalized).join("");
}

export class Names {
  private readonly taken: Set<string>;

  constructor(reserved: Iterable<string>) {
    this.taken = new Set([...TAKEN_BY_JAVASCRIPT, ...reserved]);
  }

  /** A new identifier. It is also free with each of the suffixes for planes. */
  claim(wish: string, firstNumber?: number): string {
    const stem = camelCase(wish);
    const numbered = (number: number): string => `${stem}${/\d$/.test(stem) ? "_" : ""}${number}`;
    let name = firstNumber === undefined ? stem : numbered(firstNumber);
    for (let number = 2; SUFFIXES.some((suffix) => this.taken.has(name + suffix)); number++) name = numbered(number);
    for (const suffix of SUFFIXES) this.taken.add(name + suffix);
    return name;
  }

  /** Names for a function's body, which must not hide these. */
  inner(): Names {
    return new Names(this.taken);
  }
}
