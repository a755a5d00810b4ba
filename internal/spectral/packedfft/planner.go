package packedfft

import (
	"math"
	"sync"
)

// A planner factors lengths by a fixed model of cost, never by timing: the plan
// decides the rounding, which must not depend on the machine. A unit of cost is
// about one vector instruction.
type planner map[int]choice

type choice struct {
	cost    int
	radix   int // 1 for a leaf
	inner   int // a Rader leaf's convolution length
	awkward bool
}

func newPlanner() planner { return planner{} }

// Cost estimates the vector instructions of one transform.
func Cost(n int) int { return newPlanner().best(n).cost }

// Cheapest returns the multiple of unit, from least on, whose transform costs the
// least when each point costs extra besides.
func Cheapest(least, unit, extra int) int { return newPlanner().cheapest(least, unit, extra) }

func (c planner) cheapest(least, unit, extra int) int {
	best, bestCost := 0, math.MaxInt
	for n := (least + unit - 1) / unit * unit; best == 0 || n <= least+min(least/3, 256+least/32); n += unit {
		if !smooth(n) {
			continue
		}
		if cost := c.best(n).cost + extra*n; cost < bestCost {
			best, bestCost = n, cost
		}
	}
	return best
}

func smooth(n int) bool {
	for _, prime := range []int{2, 3, 5, 7, 11, 13} {
		for n%prime == 0 {
			n /= prime
		}
	}
	return n == 1
}

const (
	callCost = 40
	rowCost  = 3 // to load and store a row
	// Registers are fewest on AVX2. Values beyond them go through memory once more.
	registers, spillCost = 14, 2
	// Beyond those of AVX-512, a leaf only pays where it saves a whole pass.
	mostRegisters, overflowCost = 32, 12
	// A shorter leaf cannot take a force in, so each of its points goes through memory once more.
	shortestTrip, noTripCost = 15, 1
)

func (c codelet) cost(rows int) int {
	return c.forwardOp.Spec().Arithmetic + rowCost*rows +
		spillCost*max(0, rows-registers) + overflowCost*max(0, rows-mostRegisters)
}

// smoothChoices is shared by all planners. Few lengths are smooth, and searches try them again and again.
var smoothChoices sync.Map

func (c planner) best(n int) choice {
	if known, ok := c[n]; ok {
		return known
	}
	if known, ok := smoothChoices.Load(n); ok {
		return known.(choice)
	}
	best := c.search(n)
	if smooth(n) {
		smoothChoices.Store(n, best)
	} else {
		c[n] = best
	}
	return best
}

func (c planner) search(n int) choice {
	best := choice{cost: math.MaxInt}
	consider := func(other choice) {
		if other.cost < best.cost {
			best = other
		}
	}
	// join considers a last pass whose columns cost so much each.
	join := func(radix, columnCost int, awkward bool) {
		part := c.best(n / radix)
		cost := radix*part.cost + (n/radix/2+1)*columnCost + 2*callCost
		if part.radix > radix { // the largest radix should come last, so that the parts fit the cache sooner
			cost += cost / 32
		}
		consider(choice{cost, radix, 0, awkward || part.awkward})
	}
	if leaf, ok := lookUp(leafCodelets, n); ok {
		consider(choice{cost: leaf.cost(n), radix: 1})
	}
	for _, pass := range passCodelets {
		if pass.size > 1 && pass.size < n && n%pass.size == 0 {
			join(pass.size, pass.cost(2*pass.size), false)
		}
	}
	if best.radix == 0 {
		if prime := leastFactor(n); prime < n {
			join(prime, 2*c.best(prime).cost+20*prime+4*callCost, true)
		} else {
			best = c.bestRader(n)
		}
	}
	return best
}

// outerRadix is the best radix of a last pass that keeps only some modes. One that can be pruned comes first.
// Each point of a leaf below shortestTrip costs extra besides.
func (c planner) outerRadix(n, modes, extra int) int {
	best, bestCost := c.best(n).radix, math.MaxInt
	for _, pass := range passCodelets {
		cost := c.prunedCost(columns{n: n, modes: modes, radix: pass.size})
		if prunable := cost < math.MaxInt; prunable && n/pass.size < shortestTrip {
			cost += extra * n
		}
		if cost < bestCost {
			best, bestCost = pass.size, cost
		}
	}
	if bestCost > c.best(n).cost+c.best(n).cost/8 {
		return c.best(n).radix
	}
	return best
}

// prunedCost is that of a transform with this last pass, and the largest int unless that can be pruned.
func (c planner) prunedCost(last columns) int {
	if last.radix == last.n || last.n%last.radix != 0 {
		return math.MaxInt
	}
	pruned, ok := last.prune("")
	if !ok {
		return math.MaxInt
	}
	return last.radix*c.best(last.n/last.radix).cost + last.count()*codelet{forwardOp: pruned.Forward}.cost(last.radix+pruned.Kept)
}

// bestRader convolves without padding only if that needs no second convolution inside.
func (c planner) bestRader(prime int) choice {
	with := func(n int) choice {
		return choice{2*c.best(n).cost + 6*n + 9*prime + 7*callCost, 1, n, true}
	}
	padded, exact := with(c.cheapest(2*prime-3, 2, 3)), with(prime-1)
	if !c.best(prime-1).awkward && exact.cost <= padded.cost {
		return exact
	}
	return padded
}

func leastFactor(n int) int {
	for factor := 2; factor*factor <= n; factor++ {
		if n%factor == 0 {
			return factor
		}
	}
	return n
}

func (c planner) leaf(n int) leaf {
	if code, ok := lookUp(leafCodelets, n); ok {
		return codeletLeaf(code)
	}
	inner := c.best(n).inner
	return newRader(n, c.plan(inner, inner/2))
}

func (c planner) pass(geometry columns) pass {
	if pruned, ok := geometry.prune(""); ok {
		return newPrunedPass(pruned, geometry)
	}
	if code, ok := lookUp(passCodelets, geometry.radix); ok {
		outputs := make([]int, code.size)
		for k := range outputs {
			outputs[k] = k
		}
		return newCodeletPass(code, geometry, outputs)
	}
	return newPrimePass(c.leaf(geometry.radix), geometry)
}
