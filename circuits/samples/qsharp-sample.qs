// fourier-moments/circuit 1: m1-re, time 0.25; the ancilla is the last qubit
// fingerprint of the export: 6740a30f6de9b093
// Run 1000 shots. The ancilla is the first result.
@EntryPoint()
operation Main() : Result[] {
    use q = Qubit[3];
    X(q[0]);
    H(q[2]);
    Rz(0.125, q[0]);
    Rz(0.125, q[1]);
    CNOT(q[2], q[0]);
    Rz(-0.125, q[0]);
    CNOT(q[2], q[0]);
    CNOT(q[2], q[1]);
    Rz(-0.125, q[1]);
    CNOT(q[0], q[1]);
    Rz(-0.25, q[1]);
    CNOT(q[2], q[1]);
    Rz(0.25, q[1]);
    Rx(0.25, q[0]);
    H(q[0]);
    CNOT(q[1], q[0]);
    Rz(-0.25, q[0]);
    CNOT(q[2], q[0]);
    Rz(0.25, q[0]);
    CNOT(q[1], q[0]);
    Rz(-0.25, q[0]);
    CNOT(q[2], q[0]);
    H(q[0]);
    CNOT(q[0], q[1]);
    Rz(0.0, q[2]);
    H(q[2]);
    let results = [MResetZ(q[2])];
    ResetAll(q);
    results
}
