// The commands that the kernels interpret. AssemblyScript reads this file too.

export const MULTIPLY = 0;
export const ADD = 1;
export const CLEAR = 2;
export const DIAGONALISE = 3;
export const EIGENVECTORS = 4;

export const COMPLEX = 1;
export const CONJUGATE = 2;
export const ACCUMULATE = 4;

/** Twelve words, of which addresses and strides count doubles, and then a complex factor. */
export const COMMAND_BYTES = 64;
