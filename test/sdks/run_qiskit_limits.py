"""Asks the run_qiskit.py of the working folder how it would pack runs that are too large to simulate."""
import json
import sys
from collections import Counter

from qiskit import QuantumCircuit

sys.path.insert(0, ".")
import run_qiskit

# The shots of each circuit, and the instructions that each has on its busiest qubit.
RUNS = {
    "few shots, all different": ([100 + k for k in range(68)], 1000),
    "one far above the others": ([5000] + [50 + k for k in range(100)], 1000),
    "long circuits": ([1000] * 7, 10_000_000),
    "more shots than a job takes": ([25_000_000], 1000),
}
packed = {}
for name, (wanted, load) in RUNS.items():
    jobs = run_qiskit.pack_jobs(dict(enumerate(wanted)), {k: Counter({0: load, 1: 1}) for k in range(len(wanted))})
    packed[name] = {"wanted": wanted, "load": load, "jobs": list(jobs)}

circuit = QuantumCircuit(2, 1)
circuit.sx(1)
circuit.rz(0.3, 1)
circuit.cz(0, 1)
circuit.barrier()
circuit.measure(1, 0)
run_qiskit.MOST_INSTRUCTIONS = 67
try:
    run_qiskit.count_instructions("m1-re", circuit)
except SystemExit as refusal:
    print(json.dumps({"packed": packed, "refusal": str(refusal)}))
