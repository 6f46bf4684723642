const nothing: Buffer = Buffer.alloc(0);

/** Reads a stream of chunks in pieces of chosen lengths. */
export class ByteReader {
  /** How many bytes have been read. */
  position = 0;
  private rest = nothing;
  private readonly chunks: AsyncIterator<Buffer>;

  constructor(source: AsyncIterable<Buffer>) {
    this.chunks = source[Symbol.asyncIterator]();
  }

  /** Up to `most` bytes, without copying. It is empty only at the end. */
  async some(most = Infinity): Promise<Buffer> {
    while (this.rest.length === 0) {
      const next = await this.chunks.next();
      if (next.done) return nothing;
      this.rest = next.value;
    }
    const piece = this.rest.subarray(0, most);
    this.rest = this.rest.subarray(piece.length);
    this.position += piece.length;
    return piece;
  }

  /** Exactly `length` bytes, or fewer at the end. */
  async read(length: number): Promise<Buffer> {
    const first = length > 0 ? await this.some(length) : nothing;
    if (first.length === length) return first;
    const pieces = [first];
    for await (const piece of this.pieces(length - first.length)) pieces.push(piece);
    return Buffer.concat(pieces);
  }

  /** The next `length` bytes as they come, or fewer at the end. */
  async *pieces(length = Infinity): AsyncGenerator<Buffer> {
    for (let left = length; left > 0;) {
      const piece = await this.some(left);
      if (piece.length === 0) return;
      left -= piece.length;
      yield piece;
    }
  }

  /** Up to the next line end, which is read but not returned, with a character for each byte. */
  async line(): Promise<string> {
    let text = '';
    for (;;) {
      const end = this.rest.indexOf(10);
      const piece = await this.some(end >= 0 ? end + 1 : this.rest.length || 1);
      text += piece.toString('latin1');
      if (piece.length === 0 || piece.at(-1) === 10) return text.replace(/\n$/, '');
    }
  }

  async skip(length = Infinity): Promise<void> {
    const end = this.position + length;
    while (this.position < end && (await this.some(end - this.position)).length > 0);
  }

  async close(): Promise<void> {
    await this.chunks.return?.();
  }
}
