// Package linop holds the matrices that problems are built from, as linear operators.
//
// A first-order method needs only the products A x and A'y, and an [Operator] is just those two.
// There are four kinds:
//
//   - [Dense], stored row by row;
//   - [Symmetric], which stores one triangle;
//   - [CSR], sparse, from its three arrays or from a list of entries;
//   - [Func], matrix-free: a convolution, a transform, the solution of an equation.
//
// Wherever an argument has the type [Matrix], a gonum matrix will do as well: [From] converts it.
// The stored kinds are gonum matrices themselves, so mat.Formatted prints them.
//
// [Norm] gives an upper estimate of the spectral norm, from which Lipschitz constants are made.
//
// # Speed
//
// On x86-64 the products use AVX2 or AVX-512 where the processor has it, and large ones use up to
// GOMAXPROCS threads. A result does not depend on the number of threads, though its last digits can
// depend on the processor. Products allocate nothing once they have run.
package linop
