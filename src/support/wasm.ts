import { InputError } from "./errors.js";

const PAGE = 65536;
/** WebAssembly addresses are 32 bits wide. */
export const ADDRESS_SPACE = 2 ** 32 - PAGE;

export function formatBytes(bytes: number): string {
  const units = ["bytes", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"];
  if (!Number.isFinite(bytes)) return "more than 1e308 bytes";
  const power = Math.max(0, Math.floor(Math.log2(bytes) / 10));
  return power < units.length
    ? `${Number((bytes / 1024 ** power).toPrecision(3))} ${units[power]}`
    : `${bytes.toPrecision(2)} bytes`;
}

const compiled = new Map<string, WebAssembly.Module>();

/** An instance of inlined kernels, with a memory of its own that only grows. */
export class WasmHeap<Kernels> {
  readonly memory = new WebAssembly.Memory({ initial: 1, maximum: 65536, shared: true });
  readonly module: WebAssembly.Module;
  readonly kernels: Kernels;
  private top = PAGE;

  constructor(base64: string) {
    this.module = compiled.get(base64) ?? new WebAssembly.Module(Uint8Array.from(atob(base64), (c) => c.charCodeAt(0)));
    compiled.set(base64, this.module);
    this.kernels = new WebAssembly.Instance(this.module, { env: { memory: this.memory } }).exports as Kernels;
  }

  /** The address of `bytes` zeroed bytes, on a cache line's start. The first call returns 65536. */
  allocate(bytes: number): number {
    const address = this.top;
    const top = address + Math.ceil(bytes / 64) * 64;
    if (top > ADDRESS_SPACE)
      throw new InputError(
        `the emulator needs ${formatBytes(top)} of memory and can address 4 GiB; use a smaller system`,
      );
    const missing = top - this.memory.buffer.byteLength;
    if (missing > 0) this.memory.grow(Math.ceil(missing / PAGE));
    this.top = top;
    return address;
  }

  doubles(address: number, length: number): Float64Array {
    return new Float64Array(this.memory.buffer, address, length);
  }

  /** Copies the words in, and returns their address. */
  store(words: ArrayLike<number>): number {
    const address = this.allocate(4 * words.length);
    new Uint32Array(this.memory.buffer, address, words.length).set(words);
    return address;
  }
}
