export interface Dataset {
  readonly shape: number[];
  /** As NumPy writes it, or a list for text of any length. */
  readonly dtype: string | unknown[];
  readonly value: unknown[];
  readonly _dataobjects: {
    readonly chunks: number[] | null | undefined;
    /** The whole file. */
    readonly fh: ArrayBuffer;
    readonly filter_pipeline: Map<string, number>[] | null;
    find_msg_type(type: number): Map<string, number>[];
  };
}

export interface Group {
  readonly keys: string[];
  get(name: string): Group | Dataset | null;
}

export function loadJsfive(): {
  File: new (buffer: ArrayBuffer) => Group;
  Filters: Map<number, (chunk: ArrayBuffer, itemSize: number) => ArrayBuffer>;
};
