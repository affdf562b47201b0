// Singlets on the bonds 0-1 and 2-3: a good start for a Heisenberg chain.
OPENQASM 2.0;
include "qelib1.inc";
gate singlet a,b { x a; h a; x b; cx a,b; }
qreg q[4];
singlet q[0],q[1];
singlet q[2],q[3];
