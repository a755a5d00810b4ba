// Package integrator advances ensembles of nonlinear wave equations
//
//	u_tt = Δu − m²u + κ·(a(u)·Δu + g(u, ∇u))
//
// on a periodic box in one, two or three dimensions, with Fourier modes in
// space and trigonometric integrators in time. An [Equation] may also have
// terms in x, t and u_t, a flux, a dispersion relation, damping and noise, and a
// problem may couple several, each for one [Field].
//
// State a [Problem], check and plan it with [New], and call [Solver.Run], which
// advances the members in parallel and reports each saved [State].
//
// Expressions, methods and limits are those of qwbench's job files, and errors
// name a setting by its key there, such as equation.g or time.step.
//
// A member's result has the same bits whatever the backend, the number of
// workers and the other members are.
package integrator
