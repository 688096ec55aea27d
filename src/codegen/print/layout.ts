const LINE_WIDTH = 120;

/**
 * `open`, the items and `close` on one line if that fits after `indent` spaces, or else with the items filled between.
 */
export function wrapList(open: string, items: readonly string[], close: string, indent: number): string[] {
  const line = `${open}${items.join(", ")}${close}`;
  if (indent + line.length <= LINE_WIDTH) return [line];
  const rows = [" "];
  for (const item of items) {
    if (indent + rows[rows.length - 1].length + item.length + 2 > LINE_WIDTH) rows.push(" ");
    rows[rows.length - 1] += ` ${item},`;
  }
  return [open.trimEnd(), ...rows.filter((row) => row.trim() !== ""), close.trimStart()];
}

const LONGEST_COMMENT = 104;

export function shortened(text: string): string {
  return text.length > LONGEST_COMMENT ? `${text.slice(0, LONGEST_COMMENT - 3)}...` : text;
}
