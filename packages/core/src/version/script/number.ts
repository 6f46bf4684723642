/** A pattern for `1.4` or `2.23.4+deb12u2`, less the full stop of a sentence. */
export const dotted = String.raw`\d+\.\d(?:[\w.+~-]{0,40}\w)?`;
