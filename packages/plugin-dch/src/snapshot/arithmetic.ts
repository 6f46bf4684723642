export type Variables = Readonly<Record<string, number>>;

/** As in Python, it has the divisor's sign. */
function remainder(left: number, right: number): number {
  const rest = left % right;
  return rest !== 0 && rest < 0 !== right < 0 ? rest + right : rest;
}

const operations: Readonly<Record<string, (left: number, right: number) => number>> = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  '/': (left, right) => left / right,
  '//': (left, right) => Math.round((left - remainder(left, right)) / right),
  '%': remainder,
  '**': (left, right) => left ** right,
};

class Calculator {
  /** Whether every value so far fitted a JavaScript number. */
  exact = true;
  private at = 0;
  private depth = 0;

  constructor(
    private readonly tokens: readonly string[],
    private readonly variables: Variables,
    private readonly deepest: number,
  ) {}

  /** A whole expression, up to the token `end`. */
  expression(end?: string): number {
    const value = this.chain(['+', '-'], () => this.chain(['*', '/', '//', '%'], () => this.signed()));
    const token = this.tokens[this.at++];
    if (token !== end) throw unexpected(token);
    return value;
  }

  private take(...wanted: string[]): string | undefined {
    return wanted.includes(this.tokens[this.at] ?? '') ? this.tokens[this.at++] : undefined;
  }

  private note(value: number): number {
    this.exact &&= Math.abs(value) <= Number.MAX_SAFE_INTEGER;
    return value;
  }

  private apply(operator: string, left: number, right: number): number {
    const byZero = operator === '**' ? left === 0 && right < 0 : /[/%]/.test(operator) && right === 0;
    if (byZero) throw new RangeError('division by zero');
    return this.note(operations[operator]?.(left, right) ?? NaN);
  }

  private chain(operators: string[], operand: () => number): number {
    let value = operand();
    for (let operator; (operator = this.take(...operators));) value = this.apply(operator, value, operand());
    return value;
  }

  private nested(read: () => number): number {
    if (++this.depth > this.deepest) {
      throw new RangeError(`it has more than ${this.deepest} levels, the limit in GBPTS_MAX_DEPTH`);
    }
    const value = read();
    this.depth--;
    return value;
  }

  private signed(): number {
    const operand = (): number => this.nested(() => this.signed());
    const sign = this.take('+', '-');
    if (sign) return this.apply(sign, 0, operand());
    const base = this.atom();
    return this.take('**') ? this.apply('**', base, operand()) : base;
  }

  private atom(): number {
    const token = this.tokens[this.at++];
    if (token === '(') return this.nested(() => this.expression(')'));
    if (token === undefined || !/^\w/.test(token)) throw unexpected(token);
    return this.note(this.variables[token] ?? Number(token));
  }
}

function unexpected(token: string | undefined): SyntaxError {
  return new SyntaxError(token === undefined ? 'it ends too early' : `'${token}' is out of place`);
}

/** The value, cut to a whole number. Nothing if it takes Python: for other syntax, or for very large numbers. */
export function evaluateArithmetic(expression: string, variables: Variables, deepest: number): number | undefined {
  const tokens = expression.match(/[\w.]+|\*\*|\/\/|\S/g) ?? [];
  const isArithmetic = (token: string): boolean =>
    /^(\d+(\.\d+)?|[()])$/.test(token) || Object.hasOwn(operations, token) || Object.hasOwn(variables, token);
  if (!tokens.every(isArithmetic)) return undefined;
  const calculator = new Calculator(tokens, variables, deepest);
  const value = calculator.expression();
  return calculator.exact ? Math.trunc(value) + 0 : undefined;
}
