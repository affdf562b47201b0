export interface Dataset {
  readonly shape: number[];
  /** As NumPy writes it, or a list for text of any length. */
  readonly dtype: string | unknown[];
  readonly value: unknown[];
  readonly _dataobjects: { readonly chunks: number[] | null | undefined };
}

export interface Group {
  readonly keys: string[];
  get(name: string): Group | Dataset | null;
}

export function loadJsfive(): {
  File: new (buffer: ArrayBuffer) => Group;
  Filters: Map<number, (chunk: ArrayBuffer, itemSize: number) => ArrayBuffer>;
};
