import { WasmHeap } from "../support/wasm.js";
import { WASM_BASE64 } from "./wasm.generated.js";

/** See assembly/index.ts. */
interface Kernels {
  transfer(state: number, qubits: number, first: number, second: number, matrix: number): void;
  gate(state: number, qubits: number, qubit: number, controls: number, ...matrix: number[]): void;
}

export const noiseHeap = (): WasmHeap<Kernels> => new WasmHeap<Kernels>(WASM_BASE64);
