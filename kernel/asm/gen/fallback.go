package main

// A fallback is a slower kernel with the same operands. It takes over a whole
// call in which some number of the watched operand is at least from in size.
// Looking ahead once keeps branches out of the loop and out of the graph.
type fallback struct {
	watched *operand
	from    float64
	kernel  *kernel
}
