interface Runner {
  readonly sdk: string;
  readonly dependencies: readonly string[];
  /** What --device takes. */
  readonly devices: string;
  /** Defines the class `Device`, with `name`, `remote`, `prepare`, `jobs`, `submit`, `close`, `reopen` and `counts`. */
  readonly body: string;
  /** The class also has `calibration`, which gives a document that `noise` reads. */
  readonly savesCalibration?: boolean;
}

const READ_ARGUMENTS = "    arguments = parser.parse_args()";
const WITH_CALIBRATION = `    parser.add_argument("--save-calibration", type=Path, metavar="FILE", help="save the device's for noise.from, and run nothing")
${READ_ARGUMENTS}
    if arguments.save_calibration:
        path = arguments.save_calibration
        if path.exists():
            sys.exit(f"{path} is there already; move it, or choose another name")
        path.parent.mkdir(parents=True, exist_ok=True)
        save(path, Device(arguments.device).calibration())
        print(f"saved {path}; export again with", shlex.join(["--set", f"noise={path}"]))
        return`;

/** A whole script: the part that is the same for every SDK, around the SDK's own. */
export const runnerOf = ({ sdk, dependencies, devices, body, savesCalibration }: Runner): string =>
  String.raw`# fourier-moments/circuit 1: all of manifest.json, with ${sdk}
# /// script
# dependencies = [${dependencies.map((name) => `"${name}"`).join(", ")}]
# ///
"""Runs the circuits of the manifest.json beside this script, and saves their counts for fourier-moments reconstruct."""
import argparse
import hashlib
import json
import re
import shlex
import sys
from collections import Counter, namedtuple
from pathlib import Path

FOLDER = Path(__file__).resolve().parent
GATES = {"h", "x", "y", "z", "s", "sdg", "t", "tdg", "rx", "ry", "rz", "cx", "cz", "barrier"}
NEEDS_LAYOUT = "export again with this device's calibration in noise.from, so that the circuits keep to its couplings"

# A gate is (name, angles, qubits). Bit k holds the qubit measured[k].
Program = namedtuple("Program", "qubits gates measured fingerprint")


def read_program(name, fingerprint):
    """Reads the flat OpenQASM, 2 or 3, that export writes."""
    text = (FOLDER / f"{name}.qasm").read_text()
    stated = re.search(r"fingerprint of the export: (\w+)", text)
    # A circuit that was edited may have lost its comments, but one of an earlier release has the first and not this.
    if (stated and stated.group(1)) != fingerprint and "fourier-moments/circuit" in text:
        sys.exit(f"{name}.qasm is of another export than manifest.json; export again")
    qubits, gates, measured = 0, [], []
    for statement in re.sub(r"//.*", "", text).split(";"):
        if not statement.strip():
            continue
        word, angle = re.match(r"\s*(\w*)(?:\((.*)\))?", statement).groups()
        wires = [int(k) for k in re.findall(r"\bq\[(\d+)\]", statement)]
        if word in GATES:
            gates.append((word, [float(angle)] if angle else [], wires))
        elif word in ("qreg", "qubit"):
            qubits = int(re.search(r"\d+", statement).group())
        elif "measure" in statement:
            measured += wires
        elif word not in ("OPENQASM", "include", "creg", "bit"):
            sys.exit(f"{name}.qasm: export does not write {statement.strip()!r}")
    return Program(qubits, gates, measured, fingerprint)


def portions(shots, most):
    """Nearly equal parts, none above the most that a device takes at once."""
    count = -(-shots // most)
    return [shots // count + (k < shots % count) for k in range(count)]


def save(path, document):
    partial = path.with_name(path.name + ".partial")
    partial.write_text(json.dumps(document, indent=1, default=str) + "\n")
    partial.replace(path)

${body}

def submit_all(device, jobs, prepared, log_path, fingerprint):
    """Notes each job as it is sent, so that a second start sends only those that are missing or have failed."""
    log = json.loads(log_path.read_text()) if log_path.exists() else {"fingerprint": fingerprint, "jobs": {}}
    if log["fingerprint"] != fingerprint:
        sys.exit(f"{log_path} lists the jobs of other circuits, shots or another device; choose another --out")
    handles = []
    for k, (names, shots) in enumerate(jobs):
        handle = device.reopen(log["jobs"][str(k)]) if str(k) in log["jobs"] else None
        if handle is None:
            handle, log["jobs"][str(k)] = device.submit([prepared[name] for name in names], shots)
            save(log_path, log)
        handles.append(handle)
    print(f"the jobs are listed in {log_path}; stop at will, and start again to collect them", file=sys.stderr)
    return handles


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--device", default="simulator", help="${devices}")
    parser.add_argument("--shots", type=int, help="on every circuit, in place of the manifest's")
    parser.add_argument("--out", type=Path, default=FOLDER / "counts.json", help="default: counts.json beside the manifest")
${savesCalibration ? WITH_CALIBRATION : READ_ARGUMENTS}
    out = arguments.out
    if out.exists():
        sys.exit(f"{out} is there already; move it, or choose another --out")
    out.parent.mkdir(parents=True, exist_ok=True)
    manifest = json.loads((FOLDER / "manifest.json").read_text(encoding="utf-8"))
    circuits, fingerprint = manifest["circuits"], manifest.get("fingerprint")
    wanted = {each["name"]: each["shots"] if arguments.shots is None else arguments.shots for each in circuits}
    if min(wanted.values()) < 1:
        sys.exit("every circuit needs shots, and a study with exact moments plans none; give --shots")

    # A compiler would route or shorten the folds and mirrors each in its own way, and their noise would not compare.
    mitigated = any(each["fold"] > 1 or each["role"] == "mirror" or "instance" in each for each in circuits)
    device = Device(arguments.device)
    # Every circuit is checked before any is paid for.
    prepared = {}
    for each in circuits:
        program = read_program(each["name"], fingerprint)
        prepared[each["name"]] = device.prepare(each["name"], program, each.get("layout"), mitigated)
    jobs = list(device.jobs(wanted, prepared))
    total = sum(len(names) * shots for names, shots in jobs)
    extra = total - sum(wanted.values())
    beyond = f", {extra} of them beyond those asked for," if extra else ""
    print(f"{len(circuits)} circuits and {total} shots{beyond} in {len(jobs)} jobs on {device.name}", file=sys.stderr)

    if device.remote:
        digest = hashlib.sha256(json.dumps([device.name, jobs, circuits]).encode())
        for name in wanted:
            digest.update((FOLDER / f"{name}.qasm").read_bytes())
        try:
            handles = submit_all(device, jobs, prepared, out.with_suffix(".jobs.json"), digest.hexdigest())
        finally:
            device.close()
    else:
        handles = (device.submit([prepared[name] for name in names], shots)[0] for names, shots in jobs)
    counts = {name: Counter() for name in wanted}
    for (names, _), handle in zip(jobs, handles):
        for name, found in zip(names, device.counts(handle, [prepared[name] for name in names])):
            counts[name].update({bits: int(count) for bits, count in found.items()})
    about = {"format": "fourier-moments/counts", "version": 1, "fingerprint": fingerprint, "device": device.name}
    save(out, {**about, "counts": counts})
    print(shlex.join(["fourier-moments", "reconstruct", str(FOLDER / "manifest.json"), str(out)]))


if __name__ == "__main__":
    main()
`;
