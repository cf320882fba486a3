// Squares of one colour, which is all that a seeded image needs to show in a page.

export type Colour = readonly [red: number, green: number, blue: number];

const SIDE = 32;

export const ascii = (text: string): number[] => [...new TextEncoder().encode(text)];
export const littleEndian = (value: number, size: number): number[] =>
  Array.from({ length: size }, (_, index) => (value >>> (8 * index)) & 255);
const bigEndian = (value: number, size: number): number[] => littleEndian(value, size).reverse();
const repeated = (byte: number, count: number): number[] => Array<number>(count).fill(byte);

/** One bit for each pixel, into a palette of one colour, in a block that is not compressed. */
export function png(colour: Colour): number[] {
  const size = SIDE * (1 + SIDE / 8);
  const block = [1, ...littleEndian(size, 2), ...littleEndian(~size, 2), ...repeated(0, size)];
  const adler32 = [...bigEndian(size, 2), 0, 1];
  function chunk(name: string, data: readonly number[]): number[] {
    const named = [...ascii(name), ...data];
    return [...bigEndian(data.length, 4), ...named, ...bigEndian(crc32(named), 4)];
  }
  return [
    ...[0x89, ...ascii("PNG\r\n\x1a\n")],
    ...chunk("IHDR", [...bigEndian(SIDE, 4), ...bigEndian(SIDE, 4), 1, 3, 0, 0, 0]),
    ...chunk("PLTE", colour),
    ...chunk("IDAT", [0x78, 1, ...block, ...adler32]),
    ...chunk("IEND", []),
  ];
}

/** Grey. Each block of 8 by 8 pixels is two zero bits: no change of brightness, and no detail. */
export function jpeg(): number[] {
  const segment = (marker: number, data: number[]): number[] => [
    0xff,
    marker,
    ...bigEndian(data.length + 2, 2),
    ...data,
  ];
  const oneCode = [1, ...repeated(0, 16)];
  return [
    ...[0xff, 0xd8],
    ...segment(0xdb, [0, ...repeated(1, 64)]),
    ...segment(0xc0, [8, ...bigEndian(SIDE, 2), ...bigEndian(SIDE, 2), 1, 1, 0x11, 0]),
    ...segment(0xc4, [0x00, ...oneCode, 0x10, ...oneCode]),
    ...segment(0xda, [1, 1, 0, 0, 63, 0]),
    ...repeated(0, (SIDE / 8) ** 2 / 4),
    ...[0xff, 0xd9],
  ];
}

/** One pixel. */
export function gif(colour: Colour): number[] {
  const [screen, frame, pixels] = [
    [1, 0, 1, 0, 0x80, 0, 0],
    [0x2c, 0, 0, 0, 0, 1, 0, 1, 0, 0],
    [2, 2, 0x44, 1, 0],
  ];
  return [...ascii("GIF89a"), ...screen, ...colour, ...colour, ...frame, ...pixels, 0x3b];
}

/** Lossless. Each channel's code has one symbol, so the pixels take no bits. */
export function webp([red, green, blue]: Colour): number[] {
  const bitsOf = (value: number, count: number): number[] =>
    Array.from({ length: count }, (_, at) => (value >> at) & 1);
  const codes = [green, red, blue, 255, 0].flatMap((symbol) => [1, 0, 1, ...bitsOf(symbol, 8)]);
  const bits = [
    ...bitsOf(0x2f, 8),
    ...bitsOf(SIDE - 1, 14),
    ...bitsOf(SIDE - 1, 14),
    ...repeated(0, 7),
    ...codes,
  ];
  const data = Array.from({ length: 14 }, (_, index) =>
    bits.slice(index * 8, index * 8 + 8).reduce((byte, bit, at) => byte | (bit << at), 0),
  );
  return riffChunk("RIFF", [...ascii("WEBP"), ...riffChunk("VP8L", data)]);
}

export function svg(colour: Colour): number[] {
  const size = `width="${SIDE}" height="${SIDE}"`;
  return ascii(
    `<svg xmlns="http://www.w3.org/2000/svg" ${size}><rect ${size} fill="rgb(${colour.join()})"/></svg>`,
  );
}

export function riffChunk(name: string, data: readonly number[]): number[] {
  return [...ascii(name), ...littleEndian(data.length, 4), ...data];
}

function crc32(bytes: readonly number[]): number {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc;
}
