// The Néel state of four spins, with qubits 0 and 2 set.
OPENQASM 2.0;
include "qelib1.inc";
qreg q[4];
x q[0];
x q[2];
