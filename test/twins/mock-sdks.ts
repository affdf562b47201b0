// What runs exported Python against mock_sdks.py, for the SDKs that conda-forge lacks.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { optionalProgram } from "./cli.js";

const onPath = optionalProgram("exported Python and the scripts for devices", "python3");

/** The interpreter itself, since a version manager's shim takes longer to start than a script to run. */
export const python = onPath && execFileSync(onPath, ["-c", "import sys; print(sys.executable)"]).toString().trim();
export const MOCKS = join(import.meta.dirname, "mock_sdks.py");
