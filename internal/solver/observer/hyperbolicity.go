package observer

import (
	"math"

	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/solver/members"
	"github.com/qwave/qwave/internal/solver/modes"
	"github.com/qwave/qwave/internal/spectral/grid"
)

// speedPlan gives each field's squared speed, c² + κa, whose least value is the hyperbolicity.
type speedPlan struct {
	pointwise           // its variables are the fields themselves, in order, and then any others
	varies      bool    // from point to point
	sizePerNorm float64 // bounds max |u| over the norm; 0 unless each a is constant, or affine in its own u
}

func planSpeeds(r *problem.Resolved) speedPlan {
	var p speedPlan
	var speeds []*expr.Expr
	var variables []modes.Variable
	bounded := true
	for i, f := range r.Fields {
		speed := squaredSpeed(r, f)
		speeds, variables = append(speeds, speed), append(variables, modes.Variable{Name: f.Names.U, Field: i, Derivative: grid.Plain})
		if len(modes.Variables(r.Fields, speed)) > 0 || modes.UsesCoordinates(speed) {
			_, affine := modes.OwnSlope(r.Fields, i)
			p.varies, bounded = true, bounded && affine
		}
	}
	for _, v := range modes.Variables(r.Fields, speeds...) {
		if v.Rate || v.Derivative != grid.Plain {
			variables = append(variables, v)
		}
	}
	if p.pointwise = newPointwise(variables, speeds...); p.varies && bounded {
		p.sizePerNorm = sizePerNorm(r)
	}
	return p
}

// squaredSpeed is +Inf where there is nothing to check: a dispersion relation
// has no one speed, and a field that does not travel is not ill-posed.
func squaredSpeed(r *problem.Resolved, f problem.FieldEquation) *expr.Expr {
	none, change := expr.Number(math.Inf(1)), expr.Mul(r.Kappa, f.A)
	switch {
	case f.SpeedSquared == nil:
		return none
	case change.IsZero():
		return expr.Apply("if", f.SpeedSquared, f.SpeedSquared, none)
	}
	return expr.Add(f.SpeedSquared, change)
}

// sizePerNorm is the constant of Cauchy and Schwarz in Σ|û| ≤ √Σ(1+k²)⁻² · norm.
func sizePerNorm(r *problem.Resolved) float64 {
	var highest grid.Mode
	copy(highest[:], r.Space.Modes)
	sum := 0.0
	for x := range highest[0] + 1 {
		for y := range highest[1] + 1 {
			for z := range highest[2] + 1 {
				j := grid.Mode{x, y, z}
				weight := 1 + j.KSquared(r.Space.Length)
				sum += j.Multiplicity() / (weight * weight)
			}
		}
	}
	return math.Sqrt(sum)
}

// boundHyperbolicity measures the hyperbolicity, unless it can show more cheaply that it is positive.
func (o *Observer) boundHyperbolicity(solution modes.State) {
	least := o.snapshot.Hyperbolicity
	modes.Least.Reset(least)
	switch {
	case !o.speeds.varies:
		o.speed.Run(o.processor.Machine, 1, o.speedRows, o.speedRows)
		for _, row := range o.speedRows {
			for lane := range least {
				least[lane] = min(least[lane], row[lane])
			}
		}
	case !o.surelyHyperbolic():
		o.visitValues(o.nodes, solution, o.speeds.variables, o.visit.speeds)
	}
}

// surelyHyperbolic spares a transform where a is affine: the norm bounds |u|, and
// c² + κa is least at one end of that range. The margins dwarf the rounding.
func (o *Observer) surelyHyperbolic() bool {
	const widened, leastSpeed = 1.001, 1e-6
	if o.speeds.sizePerNorm == 0 {
		return false
	}
	for _, sign := range []float64{-1, 1} {
		for _, row := range o.speedRows {
			for lane, norm := range o.snapshot.Norm {
				row[lane] = sign * widened * o.speeds.sizePerNorm * norm
			}
		}
		o.speed.Run(o.processor.Machine, 1, o.speedRows, o.speedRows)
		for _, row := range o.speedRows {
			for lane, status := range o.group.Status {
				if status == members.Sound && !(row[lane] > leastSpeed) {
					return false
				}
			}
		}
	}
	return true
}

func (o *Observer) visitSpeeds(p *grid.Patch) {
	speeds := p.Fields[:len(o.speedRows)]
	o.speed.evaluate(speeds, p)
	for _, values := range speeds {
		o.processor.Reduce(modes.Least, o.snapshot.Hyperbolicity, p, values)
	}
}

// measureOnNodes takes all that comes from the fields' values on 2K+1 points, with one transform of each.
func (o *Observer) measureOnNodes(solution modes.State) {
	if o.needsOnlySizes() {
		o.measureSizes(solution)
		o.boundHyperbolicity(solution)
		return
	}
	modes.Least.Reset(o.snapshot.Hyperbolicity)
	for _, f := range o.snapshot.Fields {
		modes.LargestSize.Reset(f.MaxAbs)
	}
	o.visitValues(o.nodes, solution, o.speeds.variables, o.visit.nodes)
	if !o.speeds.varies {
		o.boundHyperbolicity(solution)
	}
}

func (o *Observer) visitNodes(p *grid.Patch) {
	for i, f := range o.snapshot.Fields {
		o.processor.Reduce(modes.LargestSize, f.MaxAbs, p, p.Fields[i])
		if f.U != nil && o.output == o.nodes {
			o.copyOut(f.U, p, p.Fields[i])
		}
	}
	if o.speeds.varies {
		o.visitSpeeds(p)
	}
}
