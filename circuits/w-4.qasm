// One particle spread evenly over four modes.
OPENQASM 2.0;
include "qelib1.inc";
gate share a,b { ch a,b; cx b,a; }
qreg q[4];
x q[0];
share q[0],q[2];
share q[0],q[1];
share q[2],q[3];
