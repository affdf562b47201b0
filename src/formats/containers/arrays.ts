// Arrays of any number of dimensions, as .npz and HDF5 files hold them.

export interface NumberArray {
  readonly shape: readonly number[];
  /** (re, im) pairs, with the last index running fastest. */
  readonly values: Float64Array;
}

/** An array is unpacked only when it is asked for. */
export interface NamedArrays {
  readonly names: readonly string[];
  read(name: string): NumberArray;
}

export const countEntries = (shape: readonly number[]): number =>
  shape.reduce((product, length) => product * length, 1);
